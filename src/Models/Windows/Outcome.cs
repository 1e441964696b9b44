namespace StreamCal.Models.Windows;

/// <summary>What became of an event. The names are label values of a metric.</summary>
internal enum Outcome
{
    Accepted,
    Repeated,
    Expired,
    Rejected,
    Unpaired,
}
