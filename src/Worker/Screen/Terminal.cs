using System.Text;
using Spectre.Console;
using StreamCal.Formats.Values;

namespace StreamCal.Worker.Screen;

/// <summary>Results go to standard output, and everything else to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool showsProgress = false)
{
    private const int PipeWidth = 160;

    private readonly ProgressLine progress = new(showsProgress ? errors : TextWriter.Null);

    public TextWriter Output { get; } = output;

    public TextWriter Errors { get; } = errors;

    public bool IsInteractive => Output == Console.Out && !Console.IsOutputRedirected;

    private IAnsiConsole Styled => field ??= NewConsole();

    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new(Console.Out, Console.Error, showsProgress: !Console.IsErrorRedirected);
    }

    /// <summary>Users' text, safe to put in <see cref="Markup"/>.</summary>
    public static string Escape(string text) => Quoting.Plain(text).EscapeMarkup();

    public void WriteLine(string line) => progress.Above(() => Output.WriteLine(line));

    public void Markup(string markup) => progress.Above(() => Styled.MarkupLine(markup));

    public void Write(Table table) => progress.Above(() => Styled.Write(table));

    public void Warn(string message) => Report("warning", message);

    public void Error(string message) => Report("error", message);

    public IDisposable ShowProgress(string task, Func<double?> share) => progress.Show(task, share);

    private void Report(string kind, string message) =>
        progress.Above(() => Array.ForEach(message.Split('\n'), line => Errors.WriteLine($"{kind}: {Quoting.Plain(line)}")));

    private IAnsiConsole NewConsole()
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Output),
            Ansi = IsInteractive ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = IsInteractive && console.Profile.Width > 0 ? console.Profile.Width : PipeWidth;
        return console;
    }
}
