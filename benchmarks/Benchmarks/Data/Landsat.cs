using System.Globalization;
using StreamCal.Core;

namespace StreamCal.Benchmarks.Data;

/// <summary>The sample in samples/landsat. Its events are shuffled, so that every window is a like mix of its phases.</summary>
internal static class Landsat
{
    public static Case Read()
    {
        ReservoirRow[] stream = Rows("events.csv");
        new Random(1).Shuffle(stream);
        return new Case("Landsat", Rows("reservoir.csv"), stream);
    }

    private static ReservoirRow[] Rows(string file)
    {
        string[][] lines = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "landsat", file)).Select(line => line.Split(','))];
        string[] header = lines[0];
        int[] features = Columns("pixel"), classes = Columns("p_");
        return Array.ConvertAll(lines[1..], cells =>
        {
            double[] rounded = Array.ConvertAll(classes, column => double.Parse(cells[column], CultureInfo.InvariantCulture));
            return new ReservoirRow(
                Array.ConvertAll(features, column => float.Parse(cells[column], CultureInfo.InvariantCulture)),
                Array.FindIndex(classes, column => header[column] == $"p_{cells[^1]}"),
                Array.ConvertAll(rounded, probability => probability / rounded.Sum()));
        });

        int[] Columns(string prefix) =>
            [.. Enumerable.Range(0, header.Length).Where(at => header[at].StartsWith(prefix, StringComparison.Ordinal))];
    }
}
