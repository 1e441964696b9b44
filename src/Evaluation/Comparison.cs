using System.Text.Json.Nodes;
using StreamCal.Contracts;
using StreamCal.Formats.Settings;
using static System.FormattableString;

namespace StreamCal.Evaluation;

/// <summary>How one method did with one size of window.</summary>
internal sealed record Standing(string Method, int Window, double Coverage, double Gap, double MeanSetSize);

/// <summary>Sets the best of the chosen methods against the frozen threshold, at the first alpha, and gives the verdict.</summary>
internal sealed class Comparison
{
    // These three are in units of alpha. At 0.1: 200 labels, 0.005 of gap, and 0.03 of coverage.
    private const double MinMisses = 20;
    private const double MinGain = 0.05;
    private const double MaxShortfall = 0.3;

    private readonly ModelSettings settings;
    private readonly Standing? frozen;
    private readonly long judged;
    private readonly double alpha;

    /// <param name="settings">The settings of the run.</param>
    /// <param name="contenders">The line-up.</param>
    /// <param name="standings">Of every contender, at the first alpha.</param>
    /// <param name="judged">The labelled events behind each standing.</param>
    public Comparison(ModelSettings settings, Contender[] contenders, Standing[] standings, long judged)
    {
        this.settings = settings;
        this.judged = judged;
        alpha = settings.Calibration.Alphas[0];
        frozen = Array.Find(standings, each => each.Method == Contender.Frozen);

        // A method that is shown the labels is advised only if no other was chosen.
        Best = standings
            .Where(each => contenders.Any(contender => contender.IsChosen && contender.Name == each.Method))
            .MinBy(each => (each.Method == "supervised", each.Gap))!;
        Findings = contenders.First(contender => contender.Name == Best.Method).Findings.Results();
    }

    public Standing Best { get; }

    public FindingResult[] Findings { get; }

    private double Scale => Math.Min(alpha, 1 - alpha);

    private long LabelsNeeded => (long)Math.Round(MinMisses / Scale);

    private bool FallsShort => IsUnder(Best.Coverage, judged, MaxShortfall * Scale);

    public static string Percent(double share) => Invariant($"{share * 100:0.0}%");

    /// <summary>Whether coverage is under the target by more than the margin, and by more than chance explains.</summary>
    public bool IsUnder(double? coverage, long events, double margin) => 1 - alpha - coverage > Math.Max(margin, 2 * StandardError(events));

    public Verdict ToVerdict(IEnumerable<string> remarks)
    {
        Decision decision = Decide();
        string[] reasons = [.. Figures(), .. Advice(decision), .. remarks];
        return new Verdict(decision, HeadlineOf(decision), reasons, Best.Method, ModelJson());
    }

    private double StandardError(long events) => Math.Sqrt(alpha * (1 - alpha) / events);

    private Decision Decide()
    {
        if (judged < LabelsNeeded)
        {
            return Decision.TooFewLabels;
        }

        double margin = Math.Max(MinGain * Scale, StandardError(judged));
        double? gain = frozen?.Gap - Best.Gap;
        if (gain < -margin)
        {
            return Decision.DoNotUse;
        }

        if (FallsShort)
        {
            return Decision.NotEnough;
        }

        return gain <= margin ? Decision.Optional : Decision.Use;
    }

    private string HeadlineOf(Decision decision) => decision switch
    {
        Decision.TooFewLabels => "No verdict: too few events have labels.",
        Decision.DoNotUse => $"Do not use {Best.Method} here: a frozen threshold kept nearer the target.",
        Decision.NotEnough => $"Do not rely on {Best.Method} alone: its sets fell short of the target.",
        Decision.Optional => $"Either will do: {Best.Method} and a frozen threshold kept about as near the target.",
        _ when frozen is null => $"Use {Best.Method}: its sets kept near the target.",
        _ => $"Use {Best.Method}: it kept nearer the target than a frozen threshold.",
    };

    private IEnumerable<string> Figures()
    {
        yield return Invariant($"The target is {(1 - alpha) * 100:0.####}%. With {Best.Method}, {Describe(Best)}");
        yield return frozen is null
            ? "There is no frozen threshold to compare with, since the reservoir has no probabilities."
            : $"With a frozen threshold, which is never updated, {Describe(frozen)}";
    }

    private static string Describe(Standing standing) =>
        Invariant($"{Percent(standing.Coverage)} of the sets held the true label, typically {standing.Gap * 100:0.0} points off the ")
        + Invariant($"target, at {standing.MeanSetSize:F2} labels a set.");

    private IEnumerable<string> Advice(Decision decision)
    {
        if (decision == Decision.TooFewLabels)
        {
            yield return $"A verdict takes {LabelsNeeded} judged events, and there were {judged}. Give more events with labels.";
        }
        else if (FallsShort)
        {
            yield return "To close the rest, send a few late labels (see 'label-wait'), or retrain and export a newer reservoir.";
        }

        if (Array.Find(Findings, finding => finding.Status == UpdateStatus.Degraded) is { } grave)
        {
            yield return $"See to the finding {grave.Code} first: it made {Percent(grave.Share)} of the updates degraded.";
        }
    }

    private JsonObject ModelJson()
    {
        var json = new JsonObject
        {
            ["method"] = Best.Method,
            ["window"] = Best.Window,
            ["score"] = settings.Score,
            ["alpha"] = new JsonArray([.. settings.Calibration.Alphas.Select(each => JsonValue.Create(each))]),
        };
        if (settings.Calibration.PerClass)
        {
            json["per-class"] = true;
        }

        if (settings.Calibration.SegmentBy is { } feature)
        {
            json["segment-by"] = feature;
            json["per-segment"] = settings.Calibration.PerSegment;
        }

        return json;
    }
}
