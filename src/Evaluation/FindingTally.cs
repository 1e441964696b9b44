using StreamCal.Contracts;

namespace StreamCal.Evaluation;

/// <summary>How often each finding came up in a run of updates.</summary>
internal sealed class FindingTally
{
    private readonly Dictionary<string, (Finding Last, int Updates)> byCode = [];
    private int updates;

    public void Count(ThresholdUpdate update)
    {
        updates++;
        foreach (Finding finding in update.Findings.DistinctBy(finding => finding.Code))
        {
            byCode[finding.Code] = (finding, byCode.GetValueOrDefault(finding.Code).Updates + 1);
        }
    }

    /// <summary>The gravest first, and then the most common.</summary>
    public FindingResult[] Results() =>
    [
        .. byCode.Values
            .OrderByDescending(each => each.Last.Status ?? UpdateStatus.Ok)
            .ThenByDescending(each => each.Updates)
            .Select(each => new FindingResult(each.Last.Code, each.Last.Message, each.Last.Status, (double)each.Updates / updates)),
    ];
}
