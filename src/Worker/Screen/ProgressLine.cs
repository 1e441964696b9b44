namespace StreamCal.Worker.Screen;

/// <summary>
/// A bar that appears only for long work, and steps aside for other output. Spectre's would fight a streaming standard output.
/// </summary>
internal sealed class ProgressLine(TextWriter screen)
{
    private const int Width = 30;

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
        private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(700);
        private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(150);

        private readonly ProgressLine line;
        private readonly string task;
        private readonly Func<double?> share;
        private readonly Timer timer;
        private int ticks;
        private bool ended;

        public Bar(ProgressLine line, string task, Func<double?> share)
        {
            this.line = line;
            this.task = task;
            this.share = share;
            timer = new Timer(_ => line.Above(Tick), null, Delay, Period);
        }

        public void Dispose()
        {
            line.Above(() => ended = true);
            timer.Dispose();
        }

        private void Tick()
        {
            if (!ended)
            {
                line.Draw($"{task} {Picture()}");
                ticks++;
            }
        }

        /// <summary>The share that is done, or a moving mark if that is unknown.</summary>
        private string Picture() => share() is { } done
            ? $"{new string('━', (int)(Math.Min(done, 1) * Width)).PadRight(Width, '·')} {done * 100:F0}%"
            : new string('·', Width - 1).Insert(ticks % Width, "━");
    }
}
