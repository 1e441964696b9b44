using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using StreamCal.Contracts;
using StreamCal.Core.Neighbours;
using StreamCal.Core.Windows;

namespace StreamCal.Core.Findings;

/// <summary>
/// Spots probabilities from a model that trained on the reservoir's rows. A row whose neighbours vote for another label is hard for
/// any model that has not seen it, so a model that gets nearly all such rows right has probably learnt them by heart.
/// </summary>
internal static class ReservoirInSample
{
    private const int MinHardRows = 20;
    private const double MinHonestErrorRate = 0.1;
    private const int MinErrors = 10;
    private const double MinShareOfExpectedErrors = 0.7;

    public static Finding? Find(Solution solution)
    {
        Window window = solution.Window;
        if (!window.Reservoir.HasProbabilities)
        {
            return null;
        }

        Record record = window.Reservoir.Derived(() => RecordOf(window.Reservoir, window.NeighbourIndex.Own));
        bool masteredHardRows = record.Hard >= MinHardRows && record.HardErrors < MinHonestErrorRate * record.Hard;

        // Neighbours can be poor judges. A model that errs about as often as it says it will has not learnt the labels.
        bool errsAsItExpects = record.Errors >= MinErrors && record.Errors >= MinShareOfExpectedErrors * record.ExpectedErrors;
        if (!masteredHardRows || errsAsItExpects)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-in-sample",
            Message = $"The reservoir's probabilities look in-sample: the model is right on {record.Hard - record.HardErrors} of the "
                + $"{record.Hard} rows that their neighbours get wrong. If it trained on these rows, the sets are too narrow; "
                + "export them with cross_val_predict or a validation set.",
        };
    }

    /// <summary>Rows with an identical twin are left out. Twins do not vote, so the neighbours of such a row are not its peers.</summary>
    private static Record RecordOf(Reservoir reservoir, Neighbourhoods own)
    {
        ReservoirRow[] rows = [.. reservoir.Rows];
        int[] single =
        [
            .. Enumerable.Range(0, rows.Length).GroupBy(at => HashOf(rows[at])).Where(twins => twins.Count() == 1).Select(Enumerable.First),
        ];
        int[] hard = Array.FindAll(single, at => own.VotedClass[at] != rows[at].Label);
        double expectedErrors = single.Sum(at => 1 - TensorPrimitives.Max(rows[at].Probabilities.Span));
        return new Record(hard.Length, hard.Count(IsWrong), single.Count(IsWrong), expectedErrors);

        bool IsWrong(int at) => TensorPrimitives.IndexOfMax(rows[at].Probabilities.Span) != rows[at].Label;
    }

    // A rare collision only leaves two more rows out. The hash is the same in every process, so the verdict is too.
    private static uint HashOf(ReservoirRow row)
    {
        uint hash = 0;
        foreach (uint bits in MemoryMarshal.Cast<float, uint>(row.Features.Span))
        {
            hash = System.Numerics.BitOperations.Crc32C(hash, bits);
        }

        return hash;
    }

    private sealed record Record(int Hard, int HardErrors, int Errors, double ExpectedErrors);
}
