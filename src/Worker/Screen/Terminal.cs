using System.Text;
using Spectre.Console;
using StreamCal.Core;

namespace StreamCal.Worker.Screen;

/// <summary>The values are ANSI's codes.</summary>
internal enum Tone
{
    Plain = 0,
    Bold = 1,
    Bad = 31,
    Good = 32,
    Warning = 33,
}

/// <summary>Results go to standard output, and everything else to standard error. Spectre is slow to load, so only tables use it.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool showsProgress = false)
{
    private const int PipeWidth = 160;
    private const int MaxTextWidth = 100;

    private readonly ProgressLine progress = new(showsProgress ? errors : TextWriter.Null);

    public TextWriter Output { get; } = output;

    public TextWriter Errors { get; } = errors;

    public bool IsInteractive => Output == Console.Out && !Console.IsOutputRedirected;

    private int Width => IsInteractive && Console.WindowWidth > 0 ? Console.WindowWidth : PipeWidth;

    // Windows has to be asked to take ANSI's codes, which Spectre does.
    private bool HasColour => IsInteractive
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && (OperatingSystem.IsWindows() ? SpectreHasAnsi() : Environment.GetEnvironmentVariable("TERM") != "dumb");

    private IAnsiConsole Styled => field ??= NewConsole();

    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new(Console.Out, Console.Error, showsProgress: !Console.IsErrorRedirected);
    }

    public string Paint(Tone tone, string text) => tone != Tone.Plain && HasColour ? $"\e[{(int)tone}m{text}\e[0m" : text;

    /// <summary>Writes the line as it is, so users' text must have been through <see cref="Wording.Plain"/>.</summary>
    public void WriteLine(string line = "") => progress.Above(() => Output.WriteLine(line));

    /// <summary>Writes any text safely, wrapped between words. Lines after the first are indented by the bullet's width.</summary>
    public void WriteText(string text, Tone tone = Tone.Plain, string bullet = "")
    {
        int width = (IsInteractive ? Math.Min(Width - 1, MaxTextWidth) : int.MaxValue) - bullet.Length;
        string start = bullet;
        foreach (string line in Wrap(Wording.Plain(text), width))
        {
            WriteLine(Paint(tone, start + line));
            start = new string(' ', bullet.Length);
        }
    }

    /// <summary>The first column is aligned left, and the others right. Cells may hold any text.</summary>
    public void WriteTable(string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        foreach ((int at, string heading) in headings.Index())
        {
            table.AddColumn(new TableColumn(Cell(heading)) { Alignment = at == 0 ? Justify.Left : Justify.Right });
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(Cell));
        }

        progress.Above(() => Styled.Write(table));
    }

    public void Warn(string message) => Report("warning", message);

    public void Error(string message) => Report("error", message);

    public IDisposable ShowProgress(string task, Func<double?> share) => progress.Show(task, share);

    private static Text Cell(string text) => new(Wording.Plain(text));

    private static IEnumerable<string> Wrap(string text, int width)
    {
        string? line = null;
        foreach (string word in text.Split(' '))
        {
            if (line?.Length + word.Length >= width)
            {
                yield return line!;
                line = null;
            }

            line = line is null ? word : $"{line} {word}";
        }

        yield return line ?? "";
    }

    private void Report(string kind, string message) => progress.Above(() =>
    {
        foreach (string line in message.Split('\n'))
        {
            Errors.WriteLine($"{kind}: {Wording.Plain(line)}");
        }
    });

    private bool SpectreHasAnsi() => Styled.Profile.Capabilities.Ansi;

    private IAnsiConsole NewConsole()
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Output),
            Ansi = IsInteractive ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Width;
        return console;
    }
}
