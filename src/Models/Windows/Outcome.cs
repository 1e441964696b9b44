namespace StreamCal.Models.Windows;

/// <summary>What became of an event. The names are label values of a metric.</summary>
internal enum Outcome
{
    Accepted,
    Repeated,
    Expired,
    Rejected,
    Unpaired,

    /// <summary>Dropped, since an event with other content in the window has its id. The metric counts it as repeated.</summary>
    IdReused,
}
