using System.Collections.Concurrent;

namespace StreamCal.Evaluation.Playback;

/// <summary>Parses on another thread while the caller solves. Order and errors are as without it, and memory stays flat.</summary>
internal static class ReadAhead
{
    private const int MaxBatches = 4;

    public static IEnumerable<T> Of<T>(IEnumerable<T> source, int batchSize)
    {
        using var batches = new BlockingCollection<List<T>>(MaxBatches);
        using var abandoned = new CancellationTokenSource();
        Task reader = Task.Factory.StartNew(
            () => Fill(batches, source, batchSize, abandoned.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            foreach (List<T> batch in batches.GetConsumingEnumerable())
            {
                foreach (T item in batch)
                {
                    yield return item;
                }
            }

            reader.GetAwaiter().GetResult();
        }
        finally
        {
            // The caller closes the file next, so the reader must have left it.
            abandoned.Cancel();
            reader.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private static void Fill<T>(BlockingCollection<List<T>> batches, IEnumerable<T> source, int batchSize, CancellationToken abandoned)
    {
        List<T> batch = new(batchSize);
        try
        {
            foreach (T item in source)
            {
                batch.Add(item);
                if (batch.Count == batchSize)
                {
                    batches.Add(batch, abandoned);
                    batch = new(batchSize);
                }
            }
        }
        finally
        {
            // What was read before an error is still due.
            batches.Add(batch, abandoned);
            batches.CompleteAdding();
        }
    }
}
