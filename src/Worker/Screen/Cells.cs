using StreamCal.Contracts;

namespace StreamCal.Worker.Screen;

/// <summary>The parts of an update, as every screen shows them.</summary>
internal static class Cells
{
    public const string None = "–";

    public static Tone ToneOf(UpdateStatus? status) => status switch
    {
        UpdateStatus.Ok => Tone.Good,
        UpdateStatus.Drifted => Tone.Warning,
        UpdateStatus.Degraded => Tone.Bad,
        _ => Tone.Plain,
    };

    public static string Status(this Terminal terminal, UpdateStatus status) =>
        terminal.Paint(ToneOf(status), status.ToString().ToLowerInvariant().PadRight(8));

    public static string Threshold(double? threshold) => threshold is { } value ? $"{value:F4}" : "all";

    public static string Share(double? share) => share is { } value ? $"{value:F3}" : None;

    public static string Interval(CoverageInterval coverage) => $"{coverage.Lower:F3}–{coverage.Upper:F3}";
}
