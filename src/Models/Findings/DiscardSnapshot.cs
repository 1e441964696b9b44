namespace StreamCal.Models.Findings;

/// <summary>What became of a model's recent events, and the versions that they named. Immutable.</summary>
internal sealed record DiscardSnapshot(int Accepted, int Rejected, int IdReused, IReadOnlyList<string> Versions)
{
    public static DiscardSnapshot Empty { get; } = new(0, 0, 0, []);
}
