using StreamCal.Formats.Events;
using StreamCal.Formats.Tables;
using static StreamCal.Formats.Tests.Files;

namespace StreamCal.Formats.Tests.Events;

public class EventFileTests
{
    [Fact]
    public void Columns_in_another_order_give_the_same_events() =>
        Assert.Equal(ReadEvents(Clean).Lines,
            ReadEvents(string.Join('\n', Clean.Split('\n').Select(line => string.Join(',', line.Split(',').Reverse())))).Lines);

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("NaN")]
    [InlineData("NA")]
    public void A_missing_feature_is_counted_and_over_half_are_rejected(string word)
    {
        Reading reading = ReadEvents($"größe,width,p_crop,p_soil\n{word},1,1,0\n{word},{word},1,0");

        Assert.Equal((float.NaN, 1), (Assert.Single(reading.Events).Event.Features.Span[0], reading.Events[0].Missing));
        Assert.Contains("line 3: 2 of the 2 features are missing", Assert.Single(reading.Rejected));
    }

    [Theory]
    [InlineData("width", "widht", "Is 'widht' misspelt?")]
    [InlineData("p_soil", "p_sand", "probabilities of 'sand'")]
    [InlineData("p_crop,p_soil", "c,s", "No column starts with 'p_'")]
    public void A_header_that_does_not_fit_the_reservoir_is_refused(string good, string bad, string cause) =>
        Refuses(() => ReadEvents(Clean.Replace(good, bad)), "live.csv", cause);

    [Fact]
    public void A_column_that_the_reservoir_lacks_is_left_out_with_a_warning() =>
        Assert.Contains("'note'", Assert.Single(ReadEvents(Clean.Replace("label", "note")).Warnings));

    [Fact]
    public void A_date_whose_day_and_month_could_be_swapped_is_said_to_be_so_once()
    {
        Reading reading = ReadEvents("time,größe,width,p_soil\n01/02/2026,1,1,1\n03/02/2026,1,1,1\n13/02/2026 08:30,1,1,1");

        Assert.Contains("line 2: In '01/02/2026' the day and month could be swapped", Assert.Single(reading.Warnings));
        Assert.Equal([null, null, new DateTimeOffset(2026, 2, 13, 8, 30, 0, default)], reading.Events.Select(item => item.Event.Time));
    }

    [Fact]
    public void A_misspelt_column_to_ignore_gets_a_warning() =>
        Assert.Contains("Did you mean 'width'?", Assert.Single(ReadEvents(Clean, settings: new() { Ignore = ["widht"] }).Warnings));

    [Fact]
    public void A_spreadsheet_date_gets_a_warning() =>
        Assert.Contains("read as one in 1970", Assert.Single(ReadEvents("time,größe,width,p_soil\n46095.5,1,1,1").Warnings));

    [Fact]
    public void A_file_of_messages_with_arrays_is_read_by_place() => Assert.Equal(
        ["  1 NaN | 0.25 0.75"], ReadEvents("""{"model":"m","features":[1,NaN],"probabilities":[0.25,0.75]}""").Lines);

    [Fact]
    public void A_row_sent_as_a_message_decodes_to_the_same_event_without_its_label()
    {
        using var file = new InputFile("live.csv", new MemoryStream(Utf8(Clean.Replace(',', ';').Replace('.', ','))));

        byte[][] messages = [.. new EventMessages(new EventFile(file, new(), Assert.Fail), "m", withLabels: false).Read(1000, Assert.Fail)];

        Assert.Equal(ReadEvents(Clean).Lines, messages.SelectMany(message => new Sink().Take(message).Lines));
        Assert.DoesNotContain(messages, message => message.AsSpan().IndexOf("label"u8) >= 0);
    }
}
