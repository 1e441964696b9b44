using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace StreamCal.Core.Numerics;

/// <summary>
/// Runs the parallel loops of one solve on all cores. Unlike Parallel.For it allocates nothing, starts items in order,
/// and never waits for a pool thread that has not begun: on a busy pool the caller does all the work itself.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The event never makes a handle, and a helper may still be inside Set.")]
internal sealed class ParallelLoop(CancellationToken cancellation) : IThreadPoolWorkItem
{
    private readonly ManualResetEventSlim done = new(false, spinCount: 200);
    private Action<int>? body;
    private ExceptionDispatchInfo? failure;
    private int count, unclaimed, unfinished, queued;

    /// <summary>Whether items are being skipped, so that an item must not wait for an earlier one.</summary>
    public bool IsStopping => cancellation.IsCancellationRequested || Volatile.Read(ref failure) is not null;

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    public void For(int items, Action<int> action)
    {
        if (items > 0)
        {
            body = action;
            count = items;
            unfinished = items;
            done.Reset();
            Volatile.Write(ref unclaimed, items);
            for (int helpers = Math.Min(items, Environment.ProcessorCount) - 1 - Volatile.Read(ref queued); helpers > 0; helpers--)
            {
                Interlocked.Increment(ref queued);
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }

            Work();

            // Not cancellable: running items use memory that the caller is about to free.
            done.Wait(CancellationToken.None);
        }

        failure?.Throw();
        ThrowIfCancelled();
    }

    void IThreadPoolWorkItem.Execute()
    {
        Interlocked.Decrement(ref queued);
        Work();
    }

    private void Work()
    {
        for (int left; (left = Volatile.Read(ref unclaimed)) > 0;)
        {
            // A claim keeps its loop open, so a helper that comes late still reads the right body and count.
            if (Interlocked.CompareExchange(ref unclaimed, left - 1, left) == left)
            {
                Run(count - left);
            }
        }
    }

    private void Run(int item)
    {
        try
        {
            if (!IsStopping)
            {
                body!(item);
            }
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        if (Interlocked.Decrement(ref unfinished) == 0)
        {
            done.Set();
        }
    }
}
