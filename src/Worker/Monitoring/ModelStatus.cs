using StreamCal.Contracts;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Publishing;

namespace StreamCal.Worker.Monitoring;

/// <summary>Whether a model's sets can be trusted now, and why. An update's own status stands only while the update is current.</summary>
internal sealed record ModelStatus(string Status, string Reason)
{
    public const string Waiting = "waiting", Failing = "failing", Stale = "stale";

    public static IReadOnlyList<string> All { get; } = ["ok", "drifted", "degraded", Waiting, Stale, Failing];

    /// <summary><paramref name="owner"/> is null on a worker that does not own the model.</summary>
    public static ModelStatus Of(Model model, Posting? posting, ModelMonitor? owner, DateTimeOffset now)
    {
        if (owner?.Failure is { } failure)
        {
            return new(Failing, $"The last solve failed: {failure}");
        }

        if (posting is null || posting.Update.Reservoir != model.Reservoir.Hash)
        {
            string fill = owner is null ? "" : $", and the window has {owner.WindowEvents}";
            return new(Waiting,
                $"There is no update{(posting is null ? "" : " for this reservoir")} yet. It takes {model.MinEvents} events{fill}.");
        }

        ThresholdUpdate update = posting.Update;
        if (now - posting.NewestEvent > model.Settings.StaleAfter)
        {
            return new(Stale, $"The thresholds rest on no event since {posting.NewestEvent:u}. The model is quiet, "
                + "its events are rejected, or the workers lag.");
        }

        return new(
            update.Status.ToString().ToLowerInvariant(),
            update.Status == UpdateStatus.Ok && owner?.Warning is { } warning ? warning
                : update.Warnings is [var first, ..] ? first
                : "The window looks like the reservoir, and the method's assumptions hold as far as can be seen.");
    }
}
