using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Memory;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Streams;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Decides when one model or version is solved, and publishes the result. Only the solve itself leaves the polling thread,
/// so nothing can be published once the partition has been given up.
/// </summary>
internal sealed class Publisher : IDisposable
{
    private static readonly TimeSpan MaxRest = TimeSpan.FromSeconds(1);

    private readonly UpdateWriter writer;
    private readonly Restater restater;
    private readonly MemoryBudget memory;
    private readonly TimeProvider clock;
    private readonly ILogger log;
    private CancellationTokenSource cancellation = new();
    private Model model;
    private WindowSolver solver;
    private Attempt? running;
    private Basis tried;
    private long endedAt;
    private TimeSpan rest;

    public Publisher(VersionState state, UpdateWriter writer, MemoryBudget memory, TimeProvider clock, ILogger<Publisher> log)
    {
        State = state;
        this.writer = writer;
        this.memory = memory;
        this.clock = clock;
        this.log = log;
        model = state.Model;
        solver = new WindowSolver(model);
        restater = new Restater(state, writer, clock);
        endedAt = clock.GetTimestamp();

        // An update that is still on the topic and still right is not made again.
        bool isStillRight = writer.Last is { } last && !Restater.HasOtherMeasure(last, state.Evidence());
        tried = new Basis(state.Published.Counted, state.LabelsUsed, isStillRight ? state.Published.Revision : "");
        Guard(() => restater.PublishStart(solver));
    }

    public VersionState State { get; }

    /// <summary>About the most memory that a solve of the present window takes.</summary>
    public long SolveBytes => model.SolveBytes(State.Window.Count);

    /// <summary>Whether nothing can come of this publisher until there is another message or a reload.</summary>
    public bool IsIdle => running is null && !writer.IsPending && !writer.MayNeedRewrite && !IsSolveComing && !restater.IsComing;

    public bool IsDue
    {
        get
        {
            TimeSpan waited = clock.GetElapsedTime(endedAt);
            bool isFree = running is null && !cancellation.IsCancellationRequested && !writer.IsDelivering && waited >= rest;
            int every = model.Settings.EveryFor(model.Window);
            bool hasManyEvents = State.Window.Counted / every > tried.Counted / every;
            return isFree && IsSolveComing && (IsOutdated || hasManyEvents || waited >= model.Settings.Interval);
        }
    }

    private bool IsOutdated => tried.Revision != model.Revision || (writer.NeedsRewrite && State.Monitor.Failure is null);

    private bool HasNews => State.Window.Counted > tried.Counted || State.LabelsUsed > tried.Labels;

    private bool IsSolveComing => State.Window.Count >= model.MinEvents && (HasNews || IsOutdated);

    /// <summary>Moves to the model that the state has now, if that has been reloaded.</summary>
    public void FollowReload()
    {
        if (State.Model == model)
        {
            return;
        }

        model = State.Model;
        solver = new WindowSolver(model);
        cancellation.Cancel();
        cancellation = new CancellationTokenSource();
        rest = TimeSpan.Zero;

        // A solve that was cut short or failed must be tried again, even if the folder has only been saved as it was.
        if (running is not null || State.Monitor.Failure is not null)
        {
            tried = tried with { Revision = "" };
        }

        State.Monitor.Failure = null;
        Guard(() => restater.PublishStart(solver));
    }

    /// <summary>Does what needs no solve: it sees how the last update fared, and publishes findings that have changed since.</summary>
    public void Tick()
    {
        if (writer.TakeRefusal() is { } refusal)
        {
            // It is tried again after a rest, since it may only have shared a batch with what the broker refused.
            tried = tried with { Revision = "" };
            Fail(new InputException(refusal));
        }

        // After a failure, the next solve is no reason to wait: it may well fail too.
        bool isSolveSooner = running is not null || (IsSolveComing && State.Monitor.Failure is null);
        if (!isSolveSooner && !writer.IsDelivering && restater.IsDue)
        {
            Guard(() => restater.Restate(solver));
        }
    }

    /// <summary>Solves the window as it is now, on another thread. Null if there is no longer anything to solve.</summary>
    public Task? Start()
    {
        WindowEntry[] entries = IsDue ? State.Window.Snapshot() : [];
        if (entries.Length < model.MinEvents)
        {
            return null;
        }

        tried = new Basis(State.Window.Counted, State.LabelsUsed, model.Revision);
        StreamEvidence evidence = State.Evidence() with { Failure = null };
        WindowSolver current = solver;
        CancellationToken token = cancellation.Token;
        Task<ThresholdUpdate> solve = SolveBytes > memory.MaxSolveBytes
            ? Task.FromException<ThresholdUpdate>(new InputException($"A solve needs about {SolveBytes >> 20:N0} MiB, and the worker "
                + $"can give it {memory.MaxSolveBytes >> 20:N0}. "
                + "Use a smaller 'window' or the adaptive method, or raise the memory limit."))
            : Task.Run(() => current.Solve(entries, evidence, sequence: 0, clock, token), token);
        running = new Attempt(solve, State.Window.NewestArrival, writer.Last, clock.GetTimestamp(), token);
        return solve;
    }

    public void Finish()
    {
        Attempt attempt = running!;
        running = null;
        endedAt = clock.GetTimestamp();

        // In a flood, solving back to back would take the cores from reading. So a model rests as long as it worked.
        TimeSpan worked = clock.GetElapsedTime(attempt.StartedAt);
        rest = worked < MaxRest ? worked : MaxRest;

        // A worker that has woken from a freeze must not put an old window over its successor's update.
        bool isOvertaken = writer.IsOverwritten && writer.Last != attempt.LastUpdate;
        if (!attempt.Cancellation.IsCancellationRequested && !isOvertaken)
        {
            Guard(() => Publish(attempt.Solve.GetAwaiter().GetResult() with { NewestEvent = attempt.NewestArrival }));
        }
    }

    public void Dispose() => cancellation.Cancel();

    private void Publish(ThresholdUpdate update)
    {
        long sequence = writer.Publish(update, minSequence: tried.Counted);
        State.Record(new Publication(sequence, tried.Counted, tried.Revision));
        State.Monitor.Failure = null;
        State.Monitor.Counters.CountSolve(update.Solver.Seconds);
    }

    /// <summary>Whatever goes wrong in making an update is this model's failure alone.</summary>
    private void Guard(Action publish)
    {
        try
        {
            publish();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    private void Fail(Exception error)
    {
        endedAt = clock.GetTimestamp();
        rest = model.Settings.Interval;
        State.Monitor.Failure = error.Message;
        State.Monitor.Counters.CountFailedSolve();
        log.SolveFailed(model.Name, error is CalibrationException or InputException ? error.Message : error.ToString());
    }

    /// <summary>What a solve rests on: the counts of events and labels, and the model's revision.</summary>
    private readonly record struct Basis(long Counted, long Labels, string Revision);

    private sealed record Attempt(
        Task<ThresholdUpdate> Solve, DateTimeOffset NewestArrival, ThresholdUpdate? LastUpdate, long StartedAt,
        CancellationToken Cancellation);
}
