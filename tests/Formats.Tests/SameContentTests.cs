using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Parquet.Serialization;
using StreamCal.Core;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests;

/// <summary>The same content is the same reservoir and the same events, whatever carries it.</summary>
public class SameContentTests
{
    private static readonly string[] Classes = ["a", "b c", "d"];
    private static readonly string[] Plans = ["basic", "pro, \"plus\"", "größe", "NA"];
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private static readonly Gen<double> Number = Gen.OneOf(
        Gen.Int[-2000, 2000].Select(whole => (double)whole), Gen.Int[-99_999, 99_999].Select(digits => digits / 1000.0),
            Gen.Double[-1e12, 1e12]);

    private static readonly Gen<Row> Rows = Gen.Select(
        Number.Nullable(), Gen.OneOf(Plans), Number, Number.Array[3], Gen.Int[1, 1000].Array[3],
        (amount, plan, width, embedding, weights) => new Row
        {
            amount = amount,
            plan = plan,
            image = new() { width = width },
            emb = [.. embedding],
            probabilities = [.. weights.Select(weight => (double)weight / weights.Sum())],
        });

    [Fact]
    public void Every_carrier_gives_the_same_reservoir_and_events() => Rows.Array[30].Sample(
        rows =>
        {
            for (int at = 0; at < rows.Length; at++)
            {
                rows[at].id = $"e{at}";
                rows[at].time = DateTime.UnixEpoch.AddYears(56).AddSeconds(at);
                rows[at].label = Classes[at % 3];

                // A column of text is unpacked only if its values are too many to be categories.
                rows[at].emb[0] = at;
                rows[at].image.width = Math.Round(rows[at].image.width) + (at / 64.0);
            }

            (Reservoir reservoir, Schema schema) = ReadReservoir(FlatCsv(rows));
            string[] expected = ReadEvents(FlatCsv(rows), schema).Lines;
            Assert.Equal(rows.Length, expected.Length);

            string[] nested = [.. rows.Select(row => Message(row, Features(row), Scored(row)).ToJsonString())];
            byte[][] files =
            [
                Utf8(PackedCsv(rows)), Parquet(rows), Utf8(string.Join('\n', nested)),
                Utf8(string.Join('\n', rows.Select(row => JsonSerializer.Serialize(row)))),
            ];
            Assert.All(files, file => Assert.Equal(reservoir.Hash, ReadReservoir(file).Reservoir.Hash));
            Assert.All(files, file => Assert.Equal(expected, ReadEvents(file, schema).Lines));
            Assert.All(files.Append(Utf8(FlatCsv(rows))), file => Assert.Equal(expected, Decode(Sent(file), schema)));

            // Indented JSON takes the general reader, and the same JSON on one line takes the quick one.
            JsonObject[] flat =
            [
                .. rows.Select(row => Message(row, ByName(schema, row, backwards: false), ByClass(row))),
                .. rows.Select(row => Message(row, ByName(schema, row, backwards: true), Scored(row))),
                .. rows.Select(
                    row => Message(row, JsonSerializer.SerializeToNode(row.Values()), JsonSerializer.SerializeToNode(row.probabilities))),
            ];
            Assert.Equal(expected, Decode(nested.Select(Utf8), schema));
            Assert.Equal([.. expected, .. expected, .. expected], Decode(flat.Select(json => Utf8(json.ToJsonString())), schema));
            Assert.Equal([.. expected, .. expected, .. expected], Decode(flat.Select(json => Utf8(json.ToJsonString(Indented))), schema));
        },
        seed: "0000000000001", iter: 25, threads: 1);

    private static string[] Decode(IEnumerable<byte[]> messages, Schema schema) =>
        messages.Aggregate(new Sink(schema), (sink, message) => sink.Take(message)).Lines;

    private static byte[][] Sent(byte[] bytes)
    {
        using var file = new InputFile("live", new MemoryStream(bytes));
        return [.. new EventMessages(new EventFile(file, new(), Assert.Fail), "m", withLabels: false).Read(10_000, Assert.Fail)];
    }

    private static string Cell(object value) =>
        Convert.ToString(value, CultureInfo.InvariantCulture) is var text && text.AsSpan().ContainsAny(',', '"')
        ? $"\"{text.Replace("\"", "\"\"")}\""
        : text;

    private static string Csv(string header, IEnumerable<object[]> rows) =>
        string.Join('\n', rows.Select(row => string.Join(',', row.Select(Cell))).Prepend(header));

    private static string FlatCsv(Row[] rows) => Csv(
        "id,time,amount,plan,image.width,emb[0],emb[1],emb[2],p_a,p_b c,p_d,label",
        rows.Select(row => (object[])[row.id, $"{row.time:u}", .. row.Values(), .. row.probabilities.Cast<object>(), row.label]));

    private static string PackedCsv(Row[] rows) => Csv(
        "id,time,amount,plan,image,emb,probabilities,label",
        rows.Select(row => new object[]
        {
            row.id, $"{row.time:O}", row.amount, row.plan, $"{{'width': {Cell(row.image.width)}}}",
            $"[{string.Join(' ', row.emb.Select(value => Cell(value)))}]", JsonSerializer.Serialize(row.probabilities), row.label,
        }));

    private static byte[] Parquet(Row[] rows)
    {
        using var bytes = new MemoryStream();
        ParquetSerializer.SerializeAsync(rows, bytes, new Parquet.ParquetOptions { RowGroupSize = 7 }).GetAwaiter().GetResult();
        return bytes.ToArray();
    }

    private static JsonObject Message(Row row, JsonNode features, JsonNode probabilities) =>
        new() { ["id"] = row.id, ["time"] = row.time, ["features"] = features, ["probabilities"] = probabilities, ["label"] = row.label };

    private static JsonNode Features(Row row) => JsonSerializer.SerializeToNode(new { row.amount, row.plan, row.image, row.emb });

    private static JsonNode ByName(Schema schema, Row row, bool backwards)
    {
        IEnumerable<(string, object)> fields = schema.Columns.Names.Zip(row.Values());
        return JsonSerializer.SerializeToNode((backwards ? fields.Reverse() : fields).ToDictionary());
    }

    private static JsonNode ByClass(Row row) => JsonSerializer.SerializeToNode(Classes.Zip(row.probabilities).ToDictionary());

    private static JsonNode Scored(Row row) => JsonSerializer.SerializeToNode(
        Classes.Zip(row.probabilities, (label, score) => new { label, score }).OrderByDescending(item => item.score));

    // The properties are named as the columns are.
    private sealed class Row
    {
        public string id { get; set; }

        public DateTime time { get; set; }

        public double? amount { get; set; }

        public string plan { get; set; }

        public Image image { get; set; }

        public List<double> emb { get; set; }

        public List<double> probabilities { get; set; }

        public string label { get; set; }

        public object[] Values() => [amount, plan, image.width, .. emb.Cast<object>()];
    }

    private sealed class Image
    {
        public double width { get; set; }
    }
}
