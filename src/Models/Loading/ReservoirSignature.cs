using System.IO.Hashing;
using System.Runtime.InteropServices;
using StreamCal.Core;

namespace StreamCal.Models.Loading;

/// <summary>One reservoir row: a hash of its features and label, and the probability that the model gave that label.</summary>
internal readonly record struct SignatureRow(ulong Hash, float Probability);

/// <summary>
/// A few rows of a reservoir. They are enough to tell, after that reservoir is gone, whether the next is more rows of the same model.
/// </summary>
internal sealed record ReservoirSignature(string Hash, SignatureRow[] Rows)
{
    private const int MaxRows = 128;

    // Another export of the same probabilities may round them otherwise.
    private const float Tolerance = 0.001f;
    private const double MinAgreement = 0.9;

    /// <summary>It keeps the rows that the model is least sure of, since any two good models agree on the easy ones.</summary>
    public static ReservoirSignature Of(Reservoir reservoir) =>
        new(reservoir.Hash, [.. reservoir.Rows.Select(Describe).OrderBy(row => Math.Abs(row.Probability - 0.5)).Take(MaxRows)]);

    /// <summary>
    /// Whether a reservoir has some of these rows, and gives them the same probabilities. With no row in common nothing can be shown,
    /// and a retrained model is the likelier cause.
    /// </summary>
    public bool IsSameModelAs(Reservoir reservoir)
    {
        if (reservoir.Hash == Hash)
        {
            return true;
        }

        ILookup<ulong, float> probabilities = reservoir.Rows.Select(Describe).ToLookup(row => row.Hash, row => row.Probability);
        SignatureRow[] shared = [.. Rows.Where(row => probabilities.Contains(row.Hash))];
        int agreeing = shared.Count(row => probabilities[row.Hash].Any(other => Math.Abs(other - row.Probability) <= Tolerance));
        return shared.Length > 0 && agreeing >= MinAgreement * shared.Length;
    }

    private static SignatureRow Describe(ReservoirRow row) => new(
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row.Features.Span), seed: row.Label),
        row.Probabilities.IsEmpty ? 0 : (float)row.Probabilities.Span[row.Label]);
}
