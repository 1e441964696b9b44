using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;
using Schema = StreamCal.Formats.Events.Schema;

namespace StreamCal.Formats.Tests.Tables;

public class ParquetTests
{
    [Fact]
    public void Sparks_vectors_give_the_events_of_the_same_rows_in_CSV()
    {
        ColumnSettings settings = new() { ProbabilityColumn = "probability" };
        Schema schema = ReadReservoir(Fixture("spark-reservoir"), settings).Schema;

        AssertAreTheSample(ReadEvents(Fixture("spark-events"), schema, settings));
    }

    [Theory]
    [InlineData("probability-map")]
    [InlineData("binary-ids")]
    public void Maps_and_binary_ids_are_read(string name)
    {
        Reading reading = ReadEvents(Fixture(name), ReadReservoir(File.ReadAllBytes(Repository.SampleReservoir)).Schema);

        AssertAreTheSample(reading);
        Assert.Equal(1000, reading.Events.DistinctBy(item => item.Event.Id).Count());
    }

    [Fact]
    public void Each_type_of_column_is_read_as_its_text_would_be()
    {
        var id = Guid.Parse("00112233-4455-6677-8899-aabbccddeeff");
        byte[] file = Write(
            Typed("id", [id, Guid.Empty]),
            Typed("time", [new DateTime(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc), DateTime.UnixEpoch]),
            Typed("half", [(Half)1.5, Half.NaN]),
            Typed<decimal>("amount", [-3433.13m, 0], LogicalType.Decimal(precision: 29, scale: 2)),
            Typed<ulong>("count", [ulong.MaxValue, 0]),
            Typed<float[]>("emb", [null, [1, 2]]),
            Typed("flag", [true, false]),
            Typed("day", [new Date(2026, 3, 1), new Date(2026, 3, 1)]),
            Typed("p_b", [0.1f, 0.5f]),
            Typed("label", ["a", "b"]));

        Schema schema = ReadReservoir(file).Schema;

        Assert.Equal(["half", "amount", "count", "emb[0]", "emb[1]", "flag", "day=2026-03-01T00:00:00.0000000Z"], schema.FeatureNames);
        Assert.Equal($"{id} 2026-03-01 12:00:00Z 1.5 -3433.13 1.8446744E+19 NaN NaN 1 1 | 0.9 0.1", ReadEvents(file, schema).Lines[0]);
    }

    // Polars writes large strings and lists, and gives an embedding a fixed size.
    [Fact]
    public void The_Arrow_types_that_a_writer_notes_in_the_file_are_read()
    {
        DoubleArray values = new DoubleArray.Builder().AppendRange([1, 2, 3, 4]).Build();
        ArrowBuffer offsets = new ArrowBuffer.Builder<long>().AppendRange([0, 2, 4]).Build();
        ArrowBuffer ends = new ArrowBuffer.Builder<long>().AppendRange([0, 1, 2]).Build();
        using RecordBatch batch = new RecordBatch.Builder()
            .Append("large", true, new LargeListArray(new LargeListType(DoubleType.Default), 2, offsets, values, ArrowBuffer.Empty))
            .Append("fixed", true, new FixedSizeListArray(
                new FixedSizeListType(DoubleType.Default, 2), 2, new DoubleArray.Builder().AppendRange([5, 6, 7, 8]).Build(),
                    ArrowBuffer.Empty))
            .Append("p_b", true, new DoubleArray.Builder().AppendRange([0.25, 0.5]).Build())
            .Append("label", true, new LargeStringArray(2, ends, new ArrowBuffer("ab"u8.ToArray()), ArrowBuffer.Empty))
            .Build();
        using var bytes = new MemoryStream();
        using ParquetSharp.Arrow.ArrowWriterPropertiesBuilder builder = new();
        using (ParquetSharp.Arrow.ArrowWriterProperties properties = builder.StoreSchema().Build())
        using (var writer = new ParquetSharp.Arrow.FileWriter(bytes, batch.Schema, arrowProperties: properties))
        {
            writer.WriteRecordBatch(batch);
            writer.Close();
        }

        Assert.Equal(
            ["  1 2 5 6 | 0.75 0.25", "  3 4 7 8 | 0.5 0.5"], ReadEvents(bytes.ToArray(), ReadReservoir(bytes.ToArray()).Schema).Lines);
    }

    [Fact]
    public void A_damaged_column_refuses_the_file_only_if_it_is_used()
    {
        byte[] file = Write(Typed("note", [1.0]), Typed("größe", [1.0]), Typed("width", [2.0]), Typed("p_soil", [0.75]));
        file.AsSpan(4, 12).Fill(0xFF);

        Assert.Equal(["  1 2 | 0.25 0.75"], ReadEvents(file).Lines);
        Refuses(() => ReadEvents(file, ReadReservoir("note,p_soil,label\n1,1,crop\n2,1,soil").Schema),
            "live.csv: The column 'note' cannot be read");
    }

    [Fact]
    public void A_logical_type_of_a_later_standard_does_not_refuse_the_file()
    {
        byte[] file = Write(
            Typed("shape", ["{}"], LogicalType.Json()), Typed("größe", [1.0]), Typed("width", [2.0]), Typed("p_soil", [0.75]));

        // After the column's name come its converted type and its logical type. The union's field 12, JSON, becomes the unused 9.
        byte[] asJson = [.. "shape"u8, 0x25, 0x26, 0x4C, 0xCC];
        file[file.AsSpan().IndexOf(asJson) + asJson.Length - 1] = 0x9C;

        Assert.Equal(["  1 2 | 0.25 0.75"], ReadEvents(file).Lines);
    }

    [Fact]
    public void Any_one_wrong_byte_in_a_file_is_refused_or_read()
    {
        byte[] whole = Fixture("arrow");

        // The pages come first, and each is short, so these bytes reach every column's codes and lengths.
        Exception[] errors = [.. Enumerable.Range(4, 900).Select(at =>
            Record.Exception(() => ReadReservoir([.. whole[..at], (byte)(whole[at] ^ 0x03), .. whole[(at + 1)..]])))];

        Assert.All(errors, error => Assert.True(error is null or InputException, $"{error}"));
        Assert.Contains(errors, error => error?.Message.Contains("It is damaged") == true);
    }

    [Fact]
    public void A_folder_of_parts_is_one_table_in_the_order_of_their_numbers()
    {
        using var folder = new TempFolder();
        Save(folder, "width=1/part-0.parquet", Write(Typed<double>("größe", []), Typed<double>("p_soil", [])));
        Save(folder, "width=1/part-10.parquet", Write(Typed("p_soil", [0.5]), Typed("größe", [10.0])));
        Save(folder, "width=1/part-2.parquet", Write(Typed("größe", [2.0]), Typed("p_soil", [0.75])));
        Save(folder, "width=__HIVE_DEFAULT_PARTITION__/part-0.parquet", Write(Typed("größe", [3.0, 4.0]), Typed("p_soil", [1.0, 7.0])));
        Save(folder, "_SUCCESS", []);
        Save(folder, "width=1/.part-2.parquet.crc", [1, 2, 3]);
        using InputFile file = InputFile.Open(folder.Root);
        List<string> rejected = [];

        DecodedEvent[] events =
            [.. new EventRows(new EventFile(file, new(), Assert.Fail), Files.Schema, needsLabels: false).Read(rejected.Add)];

        Assert.Equal(["  2 1 | 0.25 0.75", "  10 1 | 0.5 0.5", "  3 NaN | 0 1"], events.Select(Describe));
        Assert.Contains("part-0.parquet, row 2", Assert.Single(rejected));
        Assert.Equal(4, InputFile.PartsOf(folder.Root).Length);
    }

    [Theory]
    [InlineData("_SUCCESS", "no parts")]
    [InlineData("_delta_log/0.json", "Delta table")]
    [InlineData("part-0.parquet", "part-0.parquet: The Parquet file cannot be read")]
    public void A_folder_that_is_no_table_is_refused(string name, string cause)
    {
        using var folder = new TempFolder();
        Save(folder, name, Utf8("PAR1\0"));
        using InputFile file = InputFile.Open(folder.Root);

        Refuses(() => file.ReadTable(new()), cause);
    }

    [Fact]
    public void A_damaged_file_is_refused_or_read() => Fuzz.Survives<InputException>(Fixture("arrow"), 600, bytes => ReadReservoir(bytes));

    private static byte[] Fixture(string name) => File.ReadAllBytes(Repository.PathOf($"tests/data/files/{name}.parquet"));

    private static void AssertAreTheSample(Reading reading)
    {
        Schema schema = ReadReservoir(File.ReadAllBytes(Repository.SampleReservoir)).Schema;
        DecodedEvent[] expected = ReadEvents(File.ReadAllBytes(Repository.SampleEvents), schema).Events[..1000];

        Assert.Equal(
            expected.Select(item => Describe(item).Split('|')[1]), reading.Lines.Select(line => line[line.LastIndexOf('|')..][1..]));
        Assert.Equal(expected.Select(item => item.Event.Features.ToArray()), reading.Events.Select(item => item.Event.Features.ToArray()));
    }

    private static void Save(TempFolder folder, string name, byte[] bytes)
    {
        string path = Path.Combine(folder.Root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, bytes);
    }

    private static (ParquetSharp.Column Column, Action<ColumnWriter> Write) Typed<T>(string name, T[] values, LogicalType type = null) =>
        (new Column<T>(name, type), writer => writer.LogicalWriter<T>().WriteBatch(values));

    private static byte[] Write(params (ParquetSharp.Column Column, Action<ColumnWriter> Write)[] columns)
    {
        using var bytes = new MemoryStream();
        using (var file = new ParquetFileWriter(bytes, [.. columns.Select(each => each.Column)]))
        {
            using (RowGroupWriter group = file.AppendRowGroup())
            {
                System.Array.ForEach(columns, column => column.Write(group.NextColumn()));
            }

            file.Close();
        }

        return bytes.ToArray();
    }
}
