using System.Text;
using Confluent.Kafka;
using StreamCal.Contracts;
using StreamCal.Core;
using StreamCal.Models.Loading;
using StreamCal.Models.Solving;
using StreamCal.Models.Windows;
using StreamCal.Streaming.Checkpoints;
using StreamCal.Streaming.Monitoring;
using StreamCal.Streaming.Windows;

namespace StreamCal.Streaming.Publishing;

/// <summary>
/// Decides when one model is solved, and publishes the result. Only the solve itself leaves the polling thread,
/// so nothing can be published once the partition has been given up.
/// </summary>
internal sealed class Publisher : IDisposable
{
    private const int LargeWindow = 3_000;

    private readonly ServiceParts parts;
    private readonly Func<Message<byte[], byte[]>, Task> send;
    private CancellationTokenSource cancellation = new();
    private WindowSolver solver;
    private Attempt? running;
    private Task delivery = Task.CompletedTask;
    private (long Counted, string Revision) tried;
    private long endedAt;
    private TimeSpan rest;

    public Publisher(ModelWindow window, ServiceParts parts, Func<Message<byte[], byte[]>, Task> send)
    {
        (Window, this.parts, this.send) = (window, parts, send);
        solver = new WindowSolver(window.Model);
        endedAt = parts.Clock.GetTimestamp();

        // An update that is still on the topic and still right is not made again, or an old window would look new.
        tried = (window.Published.Counted, parts.Board.Find(window.Model.Name) is null ? "" : window.Published.Revision);
    }

    public ModelWindow Window { get; }

    /// <summary>Whether a solve holds matrices of hundreds of megabytes.</summary>
    public bool IsLarge => Window.Model.Method is Method.Kernel or Method.Wasserstein && Window.Count > LargeWindow;

    public bool IsDue
    {
        get
        {
            Model model = Window.Model;
            TimeSpan waited = parts.Clock.GetElapsedTime(endedAt);
            int every = model.Settings.EveryFor(model.Window);
            return running is null && !cancellation.IsCancellationRequested && delivery.IsCompleted && waited >= rest
                && Window.Count >= model.MinEvents
                && (tried.Revision != model.Revision || IsBuried || Window.Counted / every > tried.Counted / every
                    || (Window.Counted > tried.Counted && waited >= model.Settings.Interval));
        }
    }

    private bool IsBuried =>
        parts.Board.Find(Window.Model.Name) is { IsBuried: true } posting && posting.Update.Sequence >= Window.Published.Sequence;

    public void Switch(Model reloaded)
    {
        if (reloaded != Window.Model)
        {
            Window.Switch(reloaded);
            Window.Monitor.Model = reloaded;
            cancellation.Cancel();
            (cancellation, solver, tried) = (new(), new WindowSolver(reloaded), (tried.Counted, running is null ? tried.Revision : ""));
        }
    }

    /// <summary>Solves the window as it is now, on another thread. Null if there is no longer anything to solve.</summary>
    public Task? Start()
    {
        WindowEntry[] entries = IsDue ? Window.Snapshot() : [];
        if (entries.Length < Window.Model.MinEvents)
        {
            return null;
        }

        tried = (Window.Counted, Window.Model.Revision);
        (WindowSolver current, CancellationToken token) = (solver, cancellation.Token);
        Task<ThresholdUpdate> solve = Task.Run(() => current.Solve(entries, 0, parts.Clock, token), token);
        running = new Attempt(solve, Window.NewestArrival, parts.Clock.GetTimestamp(), token);
        return solve;
    }

    public void Finish()
    {
        (Attempt attempt, running, endedAt) = (running!, null, parts.Clock.GetTimestamp());

        // In a flood, solving back to back would take the cores from reading. So a model rests as long as it worked, up to a second.
        rest = TimeSpan.FromSeconds(Math.Min(parts.Clock.GetElapsedTime(attempt.StartedAt).TotalSeconds, 1));
        if (attempt.Cancellation.IsCancellationRequested)
        {
            return;
        }

        try
        {
            Publish(attempt.Solve.GetAwaiter().GetResult(), attempt.NewestArrival);
        }
        catch (Exception error)
        {
            // Whatever went wrong, it is this model's alone.
            rest = Window.Model.Settings.Interval;
            Window.Monitor.Failed(error.Message);
            parts.Log.SolveFailed(Window.Model.Name, error is CalibrationException ? error.Message : error.ToString());
        }
    }

    public void Dispose()
    {
        cancellation.Cancel();
        Window.Monitor.Dispose();
    }

    private void Publish(ThresholdUpdate update, DateTimeOffset newestArrival)
    {
        long last = Math.Max(Window.Published.Sequence, parts.Board.Find(update.Model)?.Update.Sequence ?? 0);
        update = update with { Sequence = Math.Max(tried.Counted, last + 1) };
        delivery = send(new()
        {
            Key = Encoding.UTF8.GetBytes(update.Model),
            Value = update.ToJson(),
            Headers = new() { { UpdateBoard.NewestEventHeader, Encoding.UTF8.GetBytes($"{newestArrival.ToUnixTimeMilliseconds()}") } },
        });
        Window.Record(new Publication(update.Sequence, tried.Counted, tried.Revision));
        Window.Monitor.Solved(update.Solver.Seconds);
    }

    private sealed record Attempt(
        Task<ThresholdUpdate> Solve, DateTimeOffset NewestArrival, long StartedAt, CancellationToken Cancellation);
}
