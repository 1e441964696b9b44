using System.Text;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Reservoirs;
using StreamCal.Formats.Tables;

namespace StreamCal.Formats.Tests;

internal sealed record Reading(DecodedEvent[] Events, List<string> Rejected, List<string> Warnings)
{
    public string[] Lines => Array.ConvertAll(Events, Files.Describe);
}

internal static class Files
{
    public const string Clean = """
        id,time,größe,width,p_crop,p_soil,label
        a,2026-03-01T12:00:00Z,1.5,-2,0.25,0.75,soil
        b,2026-03-01T12:00:01Z,2.5,3,0.5,0.5,crop
        c,2026-03-01T12:00:02Z,0.125,1400,0.875,0.125,crop

        """;

    public static Schema Schema { get; } = ReadReservoir(Clean).Schema;

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static (Reservoir Reservoir, Schema Schema) ReadReservoir(string text, ColumnSettings settings = null) =>
        ReadReservoir(Utf8(text), settings);

    public static (Reservoir Reservoir, Schema Schema) ReadReservoir(byte[] bytes, ColumnSettings settings = null)
    {
        using var file = new InputFile("train.csv", new MemoryStream(bytes));
        return ReservoirFile.Read(file, settings ?? new());
    }

    public static Reading ReadEvents(string text, Schema schema = null, ColumnSettings settings = null) =>
        ReadEvents(Utf8(text), schema, settings);

    public static Reading ReadEvents(byte[] bytes, Schema schema = null, ColumnSettings settings = null)
    {
        // A pipe cannot seek, and so is the harder case.
        using var file = new InputFile("live.csv", new PeekedStream(new MemoryStream(bytes)));
        List<string> rejected = [], warnings = [];
        var rows = new EventRows(new EventFile(file, settings ?? new(), warnings.Add), schema ?? Schema, needsLabels: false);
        return new([.. rows.Read(rejected.Add)], rejected, warnings);
    }

    public static string Describe(DecodedEvent item) => $"{item.Event.Id} {item.Event.Time:u} "
        + $"{string.Join(' ', item.Event.Features.ToArray())} | "
        + $"{string.Join(' ', item.Event.Probabilities.ToArray().Select(p => Math.Round(p, 12)))}";

    public static void Refuses(Action read, params string[] fragments)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(fragments, fragment => Assert.Contains(fragment, message));
    }
}
