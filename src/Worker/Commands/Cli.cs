using System.CommandLine;
using System.CommandLine.Invocation;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Values;
using StreamCal.Streaming.Monitoring;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Commands;

/// <summary>The command line, and the one place where errors become messages and exit codes.</summary>
internal static class Cli
{
    public const int Success = 0, Failure = 1, BadInput = 2;

    public static RootCommand Build(Terminal terminal) =>
        new("Keeps a classifier's prediction sets at their promised coverage, without labels. Start with: streamcal demo")
        {
            new DemoCommand(terminal),
            new ServeCommand(terminal),
            new CalibrateCommand(terminal),
            new EvaluateCommand(terminal),
            new SendCommand(terminal),
        };

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        ParseResult parsed = Build(terminal)
            .Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            InputException.ThrowIfAny(parsed.Action is ParseErrorAction ? UsageProblems(parsed) : []);

            // The service's host handles signals itself, since it must checkpoint before it leaves.
            var invocation = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Errors,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(invocation, cancellation);
        }
        catch (Exception error) when (error is InputException or CalibrationException)
        {
            terminal.Error(error.Message);
            return BadInput;
        }
        catch (Exception error) when (error is FailureException or IOException)
        {
            terminal.Error(error.Message);
            return Failure;
        }
    }

    private static IEnumerable<string> UsageProblems(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"Run 'streamcal{(command is RootCommand ? "" : $" {command.Name}")} --help' for the choices.";
        if (parsed.UnmatchedTokens is not [string first, ..])
        {
            return parsed.Errors.Select(error => $"{Wording.Plain(error.Message)} {help}");
        }

        // What follows an equals sign may be a secret.
        string word = first.Split('=')[0];
        string? nearest =
            Spelling.Nearest(word, [.. command.Options.Select(flag => flag.Name), .. command.Subcommands.Select(each => each.Name)]);
        return [$"{Wording.Quote(word)} is not known here. {(nearest is null ? help : $"Did you mean '{nearest}'?")}"];
    }
}
