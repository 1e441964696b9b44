namespace StreamCal.Worker.Screen;

/// <summary>
/// A bar that appears only for long work, and steps aside for other output. Spectre's would fight a streaming standard output.
/// </summary>
internal sealed class ProgressLine(TextWriter screen)
{
    private const int Cells = 30;

    private readonly Lock gate = new();
    private int drawn;

    public IDisposable Show(string task, Func<double?> share) => new Bar(this, task, share);

    public void Above(Action write)
    {
        lock (gate)
        {
            Draw("");
            write();
        }
    }

    private void Draw(string text)
    {
        if (drawn + text.Length > 0)
        {
            screen.Write($"\r{text.PadRight(drawn)}\r");
            drawn = text.Length;
        }
    }

    private sealed class Bar : IDisposable
    {
        private readonly ProgressLine line;
        private readonly Timer timer;
        private bool ended;

        public Bar(ProgressLine line, string task, Func<double?> share)
        {
            this.line = line;
            int ticks = 0;
            timer = new Timer(_ => line.Above(() => line.Draw(ended ? "" : $"{task} {Picture(share(), ticks++)}")), null, 700, 150);
        }

        public void Dispose()
        {
            line.Above(() => ended = true);
            timer.Dispose();
        }

        private static string Picture(double? share, int ticks) => share is { } done
            ? $"{new string('━', (int)(Math.Min(done, 1) * Cells)).PadRight(Cells, '·')} {done * 100:F0}%"
            : new string('·', ticks % Cells).PadRight(Cells - 1, '·').Insert(ticks % Cells, "━");
    }
}
