namespace StreamCal.Models.Labels;

/// <summary>What became of a late label. The names are label values of a metric.</summary>
internal enum LabelOutcome
{
    Matched,
    Unmatched,
    Repeated,

    /// <summary>It came before its event, and was counted as <see cref="Unmatched"/> then.</summary>
    MatchedLater,
}
