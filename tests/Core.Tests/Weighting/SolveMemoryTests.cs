namespace StreamCal.Core.Tests.Weighting;

public sealed class SolveMemoryTests
{
    [Fact]
    public void The_estimate_is_near_what_a_solve_allocates()
    {
        var blobs = new Blobs(classes: 30);
        var calibrator = new Calibrator(blobs.Reservoir(100), new());
        WindowEvent[] window = blobs.Events(5000);
        calibrator.Solve(blobs.Events(10));
        long before = GC.GetAllocatedBytesForCurrentThread();

        calibrator.Solve(window);

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(calibrator.EstimateBytes(window.Length), allocated, 2 * allocated);
    }

    [Theory]
    [InlineData(Method.Kernel, 8L * 3000 * 3000)]
    [InlineData(Method.Wasserstein, 8L * 3000 * 2000)]
    public void The_matrices_of_pairs_are_counted(Method method, long bytes) =>
        Assert.InRange(new Calibrator(new Blobs().Reservoir(2000), new() { Method = method }).EstimateBytes(3000), bytes, 1.2 * bytes);
}
