namespace StreamCal.Functional.Tests.Harness;

/// <summary>A claim about a run, with what was found.</summary>
internal sealed record Check(string Claim, bool Passed, string Found)
{
    public static Check Equal(string claim, long expected, long actual) =>
        new(claim, expected == actual, expected == actual ? $"{actual:N0}" : $"{actual:N0}, and not {expected:N0}");

    /// <summary>Passes if there is no case against the claim.</summary>
    public static Check None(string claim, IEnumerable<string> against, int among)
    {
        string[] cases = [.. against];
        string found = cases.Length == 0 ? $"all {among:N0}" : $"{cases.Length:N0} against, such as {string.Join("; ", cases.Take(3))}";
        return new(claim, cases.Length == 0, found);
    }

    public override string ToString() => $"{(Passed ? "ok    " : "FAILED")} {Claim}: {Found}";
}
