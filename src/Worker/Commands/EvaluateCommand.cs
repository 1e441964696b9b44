using System.CommandLine;
using StreamCal.Core;
using StreamCal.Evaluation;
using StreamCal.Evaluation.Playback;
using StreamCal.Formats;
using StreamCal.Formats.Settings;
using StreamCal.Models.Loading;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

internal sealed class EvaluateCommand : Command
{
    private readonly Option<string[]> methods = new("--method")
    {
        Description = "A method to compare; repeatable (default auto)",
        HelpName = "name",
    };
    private readonly Option<string[]> windows = new("--window")
    {
        Description = "The most events in a window (default 1000); with --splits, repeatable",
        HelpName = "count",
    };

    private readonly Option<string> splits = new("--splits")
    {
        Description = "Use this many random splits in place of a replay",
        HelpName = "count",
    };
    private readonly Option<string> seed = new("--seed") { Description = "The seed of the splits (default 0)", HelpName = "number" };
    private readonly Option<string> report = new("--report") { Description = "Also write one HTML page with charts", HelpName = "file" };
    private readonly Option<bool> json = new("--json") { Description = "Print JSON in place of tables" };
    private readonly FileFlags files;
    private readonly Terminal terminal;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Test the methods on events of which some or all have labels, and say whether to use them")
    {
        this.terminal = terminal;
        files = new FileFlags(this, terminal, setting => setting.Name is not ("method" or "window" or "label-wait"));
        Array.ForEach<Option>([methods, windows, splits, seed, report, json], Add);
        SetAction(Run);
    }

    // Found out before the work, and without touching a report that is there already.
    private static void CheckWritable(string? path)
    {
        try
        {
            if (path is not null)
            {
                FileOptions options = File.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose;
                new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, 1, options).Dispose();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--report: {path} cannot be written. Name a file in a folder that exists and that you may write to.");
        }
    }

    private void Run(ParseResult parsed)
    {
        FileFlags.CheckStandardInput(parsed);
        string? page = parsed.GetValue(report);
        CheckWritable(page);
        EvaluationResult result = Evaluate(parsed);
        if (parsed.GetValue(json))
        {
            terminal.WriteLine(Report.Json(result));
        }
        else
        {
            new EvaluationTables(terminal).Show(result);
        }

        if (page is not null)
        {
            File.WriteAllText(page, Report.Html(result));
            terminal.Errors.WriteLine($"The report is in {page}.");
        }
    }

    private EvaluationResult Evaluate(ParseResult parsed)
    {
        ModelSettings settings = files.ReadSettings(parsed);
        Method[] chosen = parsed.ReadAll(methods, SettingValues.Choice<Method>, settings.Calibration.Method);
        int[] sizes = [.. parsed.ReadAll(windows, text => SettingValues.Count(text), settings.Window ?? ModelSettings.ServiceWindow)
            .Distinct().Order()];
        int? count = parsed.Read<int?>(splits, text => SettingValues.Count(text, 1, 100_000), null);
        int start = parsed.Read(seed, text => SettingValues.Count(text, 0), 0);
        if (count is null && sizes.Length > 1)
        {
            throw new InputException("--window: A replay has one window size. Give one, or add --splits.");
        }

        // Only the kernel method takes every setting, so the model is loaded for it if it is among the chosen.
        Method loaded = chosen.Contains(Method.Kernel) ? Method.Kernel : chosen[0];
        Model model = files.ReadModel(parsed, settings with { Window = null, Calibration = settings.Calibration with { Method = loaded } });
        Contender[] contenders = Contender.LineUp(model, chosen, sizes[^1], isShuffled: count is not null);
        IEnumerable<FileRow> rows =
            new ModelFiles(model, terminal).ReadEvents(files.EventsPath(parsed), LabelColumn.MayHaveGaps, readsAhead: false);
        if (count is null)
        {
            return new Replay(model, contenders, sizes[0]).Run(rows);
        }

        var protocol = new Splits(model, contenders, sizes, count.Value, start);
        protocol.Gather(rows);
        using (terminal.ShowProgress("Solving the splits", () => protocol.Progress))
        {
            return protocol.Run();
        }
    }
}
