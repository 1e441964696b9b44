using StreamCal.Contracts;
using StreamCal.Worker.Commands;
using StreamCal.Worker.Screen;

namespace StreamCal.Worker.Tests;

/// <summary>One run of the command line, inside the test's process.</summary>
internal sealed record Run(int ExitCode, string Output, string Errors)
{
    public static string[] Sample { get; } = ["--reservoir", Repository.SampleReservoir, "--events", Repository.SampleEvents];

    public ThresholdUpdate[] Updates => ExitCode != 0 ? throw new InvalidOperationException(Errors)
        : [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => ThresholdUpdate.FromJson(System.Text.Encoding.UTF8.GetBytes(line)))];

    public static async Task<Run> Of(params string[] args)
    {
        using StringWriter output = new(), errors = new();
        int code = await Cli.RunAsync(args, new Terminal(output, errors), TestContext.Current.CancellationToken);
        return new(code, output.ToString(), errors.ToString());
    }
}
