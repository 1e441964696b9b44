using StreamCal.Formats;
using StreamCal.Formats.Values;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Http;

/// <summary>A model's latest update and its history, from any worker.</summary>
internal sealed class UpdateRoutes(ModelLookup models, UpdateBoard board, ModelStatuses statuses)
{
    public IResult Latest(string name) => Results.Bytes(PostingOf(name).Update.ToJson(), "application/json");

    public HistoryPoint[] History(string name, string? since)
    {
        DateTimeOffset from = ParseSince(since) ?? DateTimeOffset.MinValue;
        return Array.FindAll(PostingOf(name).History, point => point.Time >= from);
    }

    private static DateTimeOffset? ParseSince(string? text)
    {
        try
        {
            // A plus sign that was not escaped arrives as a space.
            return Times.Parse(text is [.., ' ', _, _, ':', _, _] && text.Contains('T') ? text.Replace(' ', '+') : text);
        }
        catch (InputException error)
        {
            throw new BadHttpRequestException(error.At("since").Message);
        }
    }

    private Posting PostingOf(string name)
    {
        Model model = models.Readable(name);
        return board.Find(model.Name) ?? throw new BadHttpRequestException(statuses.Of(model).Reason, 404);
    }
}
