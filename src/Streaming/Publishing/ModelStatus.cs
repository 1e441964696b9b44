using StreamCal.Contracts;
using StreamCal.Models.Findings;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Whether a model's sets can be trusted now, and why. It goes by what has been published, so every worker says the same.
/// An update's own status stands only while the update is current.
/// </summary>
internal sealed record ModelStatus(string Status, string Reason)
{
    public const string Waiting = "waiting";
    public const string Failing = "failing";
    public const string Stale = "stale";

    public static IReadOnlyList<string> All { get; } = ["ok", "drifted", "degraded", Waiting, Stale, Failing];

    /// <summary>The latest update, if it is of the model's present reservoir.</summary>
    public ThresholdUpdate? Update { get; private init; }

    /// <summary><paramref name="owner"/> is null on a worker that does not own the model.</summary>
    public static ModelStatus Of(Model model, Posting? posting, ModelMonitor? owner, DateTimeOffset now, string? topicProblem = null)
    {
        ThresholdUpdate? update = posting?.Update.Reservoir == model.Reservoir.Hash ? posting.Update : null;
        ModelStatus status = FailureOf(model, update, owner, topicProblem) is { } failure ? new(Failing, failure)
            : update is null ? new(Waiting, $"There is no update{(posting is null ? "" : " for this reservoir")} yet. {Wait(model, owner)}")
            : Of(model, update, owner, now);
        return status with { Update = update };
    }

    private static string? FailureOf(Model model, ThresholdUpdate? update, ModelMonitor? owner, string? topicProblem) =>
        topicProblem
        ?? UpdateWriter.SizeProblemOf(model)
        ?? update?.Findings.FirstOrDefault(finding => finding.Code == SolveFailed.Code)?.Message
        ?? (owner?.Failure is { } unpublished ? $"The last solve failed: {unpublished}" : null);

    private static ModelStatus Of(Model model, ThresholdUpdate update, ModelMonitor? owner, DateTimeOffset now)
    {
        if (update is { Window.Size: 0, Status: UpdateStatus.Ok })
        {
            return new(Waiting, $"The thresholds come from the reservoir alone, and follow no event yet. {Wait(model, owner)}");
        }

        if (now - update.NewestEvent > model.Settings.StaleAfter)
        {
            return new(Stale, $"The thresholds rest on no event since {update.NewestEvent:u}. The model is quiet, "
                + "its events are rejected, or the workers lag.");
        }

        return new(
            update.Status.ToString().ToLowerInvariant(),
            update.Warnings is [var gravest, ..] ? gravest
                : "The window looks like the reservoir, and the method's assumptions hold as far as can be seen.");
    }

    private static string Wait(Model model, ModelMonitor? owner) =>
        $"It takes {model.MinEvents} events{(owner is null ? "" : $", and the window has {owner.WindowEvents}")}.";
}
