using StreamCal.Core.Numerics;

namespace StreamCal.Core.Tests.Numerics;

public sealed class ParallelLoopTests
{
    [Fact]
    public void Each_item_of_each_loop_runs_once()
    {
        ParallelLoop loop = Shorthand.NewLoop();
        for (int round = 0; round < 5000; round++)
        {
            int[] runs = new int[round % 9];

            loop.For(runs.Length, item => Interlocked.Increment(ref runs[item]));

            Assert.Equal(runs.Length, runs.Count(count => count == 1));
        }
    }

    [Fact]
    public void A_failure_reaches_the_caller() =>
        Assert.Throws<DivideByZeroException>(() => Shorthand.NewLoop().For(100, item => GC.KeepAlive(1 / (item - 50))));

    [Fact]
    public void Cancellation_skips_the_items_that_have_not_begun()
    {
        using var cancellation = new CancellationTokenSource();
        int begun = 0;

        Assert.Throws<OperationCanceledException>(() => new ParallelLoop(cancellation.Token).For(10_000, _ =>
        {
            cancellation.Cancel();
            Interlocked.Increment(ref begun);
        }));
        Assert.InRange(begun, 1, Environment.ProcessorCount);
    }
}
