using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Parquet.Serialization;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Tables;

public partial class FileVariantTests
{
    private const string JsonLines = """
        {"id":"a","time":1772366400000,"größe":1.5,"width":-2,"p_crop":0.25,"p_soil":0.75,"label":"soil"}
        {"label":"crop","id":"b","time":"2026-03-01 12:00:01","width":3,"größe":2.5,"p_crop":0.5,"p_soil":0.5}

        {"id":"c","time":1772366402,"größe":0.125,"width":1400,"p_crop":0.875,"p_soil":0.125,"label":"crop"}
        """;

    private static readonly Dictionary<string, Func<byte[]>> Variants = new()
    {
        ["byte-order mark"] = () => [.. Encoding.UTF8.Preamble, .. Utf8(Clean)],
        ["UTF-16"] = () => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)],
        ["UTF-16, big-endian, no mark"] = () => Encoding.BigEndianUnicode.GetBytes(Clean),
        ["Windows-1252"] = () => Encoding.Latin1.GetBytes(Clean),
        ["CRLF"] = () => Utf8(Clean.ReplaceLineEndings("\r\n")),
        ["CR"] = () => Utf8(Clean.ReplaceLineEndings("\r")),
        ["no last line end"] = () => Utf8(Clean.TrimEnd()),
        ["tabs"] = () => Utf8(Clean.Replace(',', '\t')),
        ["semicolons and decimal commas"] = () => Utf8(Clean.Replace(',', ';').Replace('.', ',')),
        ["sep line"] = () => Utf8("sep=;\n" + Clean.Replace(',', ';')),
        ["title"] = () => Utf8("Export of 5\" tiles, by label\nMade today,,\n\n" + Clean),
        ["empty rows"] = () => Utf8(Clean.Replace("\nb", "\n\n  \n,,,,,,\nb")),
        ["trailing empty columns"] = () => Utf8(Clean.Replace("\n", ",,\n")),
        ["spaces"] = () => Utf8(Clean.Replace(",", " , ")),
        ["header case"] = () => Utf8(Clean.Replace("id,time", "ID, Time").Replace("p_crop,p_soil,label", "P_CROP,P_SOIL,Label")),
        ["header in words"] = () => Utf8(Clean.Replace("p_crop,p_soil", "p crop,p soil")),
        ["quoted cells"] = () => Utf8(Cell().Replace(Clean, "\"$0\"")),
        ["percentages"] = () => Utf8(Clean.Replace("0.25,0.75", "25%,75 %").Replace("0.875,0.125", "87.5,12.5")),
        ["thousands"] = () => Utf8(Clean.Replace("1400", "\"1,400\"")),
        ["pandas index"] = () =>
            Utf8(string.Join('\n', Clean.TrimEnd().Split('\n').Select((line, at) => $"{(at == 0 ? "" : $"{at}")},{line}"))),
        ["gzip"] = () => Gzip(Utf8(Clean)),
        ["JSON Lines"] = () => Utf8(JsonLines),
        ["JSON Lines, gzipped"] = () => Gzip(Utf8(JsonLines.ReplaceLineEndings("\r\n"))),
        ["JSON Lines, with a comment"] = () => Utf8("# An export\n" + JsonLines),
        ["messages"] = () => Utf8(Flat().Replace(JsonLines, "\"probabilities\":{\"crop\":$1,\"soil\":$2}")),
        ["Parquet"] = Parquet,
        ["Parquet, gzipped"] = () => Gzip(Parquet()),
    };

    public static TheoryData<string> Names => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_variant_gives_the_same_reservoir_as_the_clean_file(string name) =>
        Assert.Equal(ReadReservoir(Clean).Reservoir.Hash, ReadReservoir(Variants[name]()).Reservoir.Hash);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_variant_gives_the_same_events_as_the_clean_file(string name)
    {
        Reading reading = ReadEvents(Variants[name]());

        Assert.Equal(
            ["a 2026-03-01 12:00:00Z 1.5 -2 | 0.25 0.75", "b 2026-03-01 12:00:01Z 2.5 3 | 0.5 0.5",
                "c 2026-03-01 12:00:02Z 0.125 1400 | 0.875 0.125"],
            reading.Lines);
        Assert.Empty(reading.Warnings);
    }

    [Theory]
    [InlineData("", "The file is empty")]
    [InlineData("x,p_a,p_b,label\n", "no rows")]
    [InlineData("[{\"x\":1}]", "lines=True")]
    [InlineData("{\"x\":", "No line is a whole JSON object")]
    [InlineData("PK\u0003\u0004\u0014\0\0\0", "from Excel, as CSV")]
    [InlineData("PAR1\0\0\0 not really", "Parquet file cannot be read")]
    [InlineData("x,x,p_a,p_b,label\n1,2,1,0,a", "2 columns are named 'x'")]
    public void A_file_that_is_no_table_is_refused_by_name(string text, string cause) =>
        Refuses(() => ReadReservoir(text), "train.csv", cause);

    // The file comes from Arrow's C++ writer, which is also that of pandas.
    [Fact]
    public void Parquet_with_nulls_lists_categories_nanoseconds_and_an_index_is_read()
    {
        byte[] file = File.ReadAllBytes(Repository.PathOf("tests/data/files/arrow.parquet"));

        Assert.Equal(
            [
                "a 2026-03-01 12:00:00Z NaN -2 1 0.5 1 | 0.25 0.75",
                "b 2026-03-01 12:00:01Z 2.5 3 0 0.25 2 | 0.5 0.5",
                "c 2026-03-01 12:00:02Z NaN 1400 1 0.1 3 | 0.875 0.125",
            ],
            ReadEvents(file, ReadReservoir(file).Schema).Lines);
    }

    [Theory]
    [InlineData(1251, "Москва")]
    [InlineData(932, "トウキョウ")]
    [InlineData(936, "糕轿结矿")]
    [InlineData(949, "서울특별시")]
    public void Another_code_page_gets_a_warning(int codePage, string city)
    {
        byte[] file = CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes($"city,p_b,label\n{city},1,a\nx,0,b");

        StreamCal.Formats.Events.Schema schema = ReadReservoir(file).Schema;

        Assert.Contains("Save the file as UTF-8", Assert.Single(schema.Warnings));
        Assert.Contains("Save the file as UTF-8", Assert.Single(ReadEvents(file, schema).Warnings));
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused()
    {
        byte[] whole = Gzip(File.ReadAllBytes(Repository.SampleReservoir));

        Refuses(() => ReadReservoir(whole[..(whole.Length / 2)]), "cut short");
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void A_bad_row_far_into_a_file_is_named_by_its_own_line(string lineEnd)
    {
        string rows = string.Concat(Enumerable.Repeat("1,2,0.5,0.5\n", 5000));
        string text = $"A title\n\ngröße,width,p_crop,p_soil\n{rows}1,2,0.5\n\n1,x,0.5,0.5\n{rows}";

        Reading reading = ReadEvents(text.ReplaceLineEndings(lineEnd));

        Assert.Equal(10_000, reading.Events.Length);
        Assert.Collection(
            reading.Rejected,
            first => Assert.StartsWith("live.csv, line 5004: The header has 4 cells and the row has 3", first),
            second => Assert.StartsWith("live.csv, line 5006: feature 'width': 'x' is not a finite number", second));
    }

    [Fact]
    public void A_quote_inside_a_cell_is_text()
    {
        Reading reading = ReadEvents(Clean.Replace("\nb,", "\nb\",") + "d,,1,2,0.5,0.5,crop\n");

        Assert.Equal(["a", "b\"", "c", "d"], reading.Events.Select(item => item.Event.Id));
    }

    [Fact]
    public void A_quoted_cell_can_hold_separators_quotes_and_line_ends()
    {
        Assert.Equal("b,\"1\"\n2", ReadEvents(Clean.Replace("\nb,", "\n \"b,\"\"1\"\"\n2\" ,")).Events[1].Event.Id);
        Refuses(() => ReadEvents(Clean.Replace("\nb,", "\n\"b,")), "line 3", "never closes");
    }

    [Fact]
    public void A_line_past_the_limit_is_refused() =>
        Refuses(() => ReadReservoir("x,label\n" + new string('1', 5_000_000)), "line 2", "past the limit");

    private static byte[] Gzip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionMode.Compress))
        {
            gzip.Write(bytes);
        }

        return zipped.ToArray();
    }

    private static byte[] Parquet()
    {
        var noon = new DateTime(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);
        var rows = new[]
        {
            new { id = "a", time = noon, größe = 1.5f, width = -2L, p_crop = 0.25, p_soil = 0.75, label = "soil" },
            new { id = "b", time = noon.AddSeconds(1), größe = 2.5f, width = 3L, p_crop = 0.5, p_soil = 0.5, label = "crop" },
            new { id = "c", time = noon.AddSeconds(2), größe = 0.125f, width = 1400L, p_crop = 0.875, p_soil = 0.125, label = "crop" },
        };
        using var bytes = new MemoryStream();
        ParquetSerializer.SerializeAsync(rows, bytes, new Parquet.ParquetOptions { RowGroupSize = 2 }).GetAwaiter().GetResult();
        return bytes.ToArray();
    }

    [GeneratedRegex("[^,\n]+")]
    private static partial Regex Cell();

    [GeneratedRegex("\"p_crop\":([0-9.]+),\"p_soil\":([0-9.]+)")]
    private static partial Regex Flat();
}
