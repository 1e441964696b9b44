using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Publishing;

/// <summary>Gives the updates of one model or version their sequence, and sends them one at a time.</summary>
internal sealed class UpdateWriter
{
    /// <summary>With its headers, an update of this size still fits in a message of Kafka's default size.</summary>
    public const int MaxBytes = 990_000;

    // While the board reads the topic again, old updates look like late writes until it reaches the last. In this time, too,
    // a worker that has woken from a freeze finds out that it owns nothing.
    private static readonly TimeSpan RereadTime = TimeSpan.FromSeconds(2);

    private readonly VersionState state;
    private readonly UpdateBoard board;
    private readonly Func<Message<byte[], byte[]>, Task<Error?>> send;
    private readonly TimeProvider clock;
    private Task<Error?>? delivery;

    /// <summary><paramref name="send"/> completes with the broker's refusal, if it refuses.</summary>
    public UpdateWriter(VersionState state, UpdateBoard board, Func<Message<byte[], byte[]>, Task<Error?>> send, TimeProvider clock)
    {
        this.state = state;
        this.board = board;
        this.send = send;
        this.clock = clock;
        state.InForce = Posting?.Update;
    }

    /// <summary>The board lags a little behind what this owner has sent, and may hold what a former owner sent.</summary>
    public ThresholdUpdate? Last => Posting?.Update is { } posted && posted.Supersedes(state.InForce) ? posted : state.InForce;

    public bool IsDelivering => delivery is { IsCompleted: false };

    /// <summary>Whether <see cref="TakeRefusal"/> is still to be asked about the last update.</summary>
    public bool IsPending => delivery is not null;

    public bool MayNeedRewrite => HiddenSince is not null;

    /// <summary>Whether the last update must be published again, because readers would get another.</summary>
    public bool NeedsRewrite => HiddenSince is { } since && clock.GetElapsedTime(since) >= RereadTime;

    /// <summary>Whether another worker has published since this one did, so that one of the two is the owner no longer.</summary>
    public bool IsOverwritten => Posting?.Update.Supersedes(state.InForce) == true;

    /// <summary>Since when this owner's last update has not been the one that readers get.</summary>
    private long? HiddenSince => Posting is not { } posting || IsSuperseded(posting) ? null
        : posting.Update.Supersedes(state.InForce) ? posting.ReadAt
        : posting.HiddenSince;

    private Posting? Posting => board.Find(state.Model.Name);

    /// <summary>Says why no update of this model can be published, if that can be told without a solve, and so by any worker.</summary>
    public static string? SizeProblemOf(Model model) => 2 * model.ClassNameBytes > MaxBytes
        ? $"The names of the classes take {model.ClassNameBytes:N0} bytes. "
            + $"An update has them twice, and a limit of {MaxBytes:N0}. Shorten them."
        : null;

    /// <summary>Publishes an update whose sequence is at least <paramref name="minSequence"/>, and returns that sequence.</summary>
    /// <exception cref="InputException">The update is too large.</exception>
    public long Publish(ThresholdUpdate update, long minSequence = 0)
    {
        ThresholdUpdate? last = Last;
        bool hasPublished = state.Published != ModelState.Empty.Published;
        long lastSequence = Math.Max(last?.Sequence ?? -1, hasPublished ? state.Published.Sequence : -1);

        // With no update on the topic, the deployment may have been rebuilt, and its readers may hold a higher sequence.
        long? epoch = last is null ? clock.GetUtcNow().ToUnixTimeMilliseconds() : last.Epoch;
        update = update with { Sequence = Math.Max(minSequence, lastSequence + 1), Epoch = epoch };
        byte[] json = update.ToJson();
        if (json.Length > MaxBytes)
        {
            throw new InputException(SizeProblemOf(state.Model)
                ?? $"The update has {json.Length:N0} bytes, past the limit of {MaxBytes:N0}. Use fewer alphas or shorter names.");
        }

        delivery = send(new() { Key = Encoding.UTF8.GetBytes(update.Model), Value = json, Headers = HeadersOf(update) });
        state.InForce = update;
        return update.Sequence;
    }

    /// <summary>Why the broker refused the last update. It says so once.</summary>
    public string? TakeRefusal()
    {
        if (delivery is not { IsCompleted: true } ended)
        {
            return null;
        }

        delivery = null;
        if (ended is not { IsCompletedSuccessfully: true, Result: { } refusal })
        {
            return null;
        }

        state.InForce = Posting?.Update;
        return $"Kafka refuses the update: {refusal.Reason}. Raise max.message.bytes of the thresholds topic.";
    }

    private bool IsSuperseded(Posting posting) => state.InForce?.Supersedes(posting.Update) == true;

    private Headers HeadersOf(ThresholdUpdate update)
    {
        Headers headers = [];
        if (update.NewestEvent is { } newest)
        {
            headers.Add(UpdateBoard.NewestEventHeader, Encoding.UTF8.GetBytes($"{newest.ToUnixTimeMilliseconds()}"));
        }

        if (Posting is { } posting)
        {
            headers.Add(HistoryHeader.Name, HistoryHeader.Write(History.Outline(posting.History, update.Time)));
        }

        return headers;
    }
}
