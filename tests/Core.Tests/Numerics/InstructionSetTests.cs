using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamCal.Core.Tests.Numerics;

/// <summary>The runtime fixes its instruction set at start, so each one is tried in a child process that runs one of these tests.</summary>
public sealed class InstructionSetTests
{
    private const string OutputVariable = "STREAMCAL_TEST_SOLVES";

    private static readonly Lazy<ThresholdUpdate[]> Solves = new(() =>
    {
        var blobs = new Blobs(classes: 7, features: 9, spread: 2.5);
        Reservoir reservoir = blobs.Reservoir(500);
        WindowEvent[] window = blobs.Events(333);
        CalibrationSettings[] settings =
        [
            new() { Method = Method.Adaptive },
            new() { Method = Method.Wasserstein },
            .. Enum.GetValues<KernelFamily>().Select(family => new CalibrationSettings { Method = Method.Kernel, Kernels = [family] }),
        ];
        return [.. settings.Select(each => reservoir.Solve(window, each).Update())];
    });

    [Theory]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512", 512)]
    [InlineData("DOTNET_EnableAVX512", "0", 256)]
    [InlineData("DOTNET_EnableAVX2", "0", 128)]
    public async Task Whole_solves_agree_at_every_vector_width(string variable, string value, int bits)
    {
        Assert.SkipUnless(bits == 512 ? Vector512.IsHardwareAccelerated : Avx2.IsSupported, "The processor has no such path.");
        using var folder = new TempFolder();
        string[] arguments = [GetType().Assembly.Location, "--filter-method", $"*{nameof(Every_solve_is_optimal_at_this_width)}"];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            Environment = { [variable] = value, [OutputVariable] = folder.PathOf("solves") },
            RedirectStandardOutput = true,
        };

        using var child = Process.Start(start);
        string output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await child.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(child.ExitCode == 0, output);
        string[] lines = File.ReadAllLines(folder.PathOf("solves"));
        Assert.Equal($"{bits} {bits == 512} {bits >= 256}", lines[0]);
        Assert.All(Solves.Value, (ours, at) =>
        {
            var theirs = ThresholdUpdate.FromJson(Convert.FromBase64String(lines[at + 1]));
            Assert.Equal((ours.Status, ours.Solver.Bandwidth), (theirs.Status, theirs.Solver.Bandwidth));
            Assert.Equal(ours.Solver.Discrepancy ?? 0, theirs.Solver.Discrepancy ?? 0, 1e-5);
            Assert.Equal(ours.Levels[0].Threshold.Value, theirs.Levels[0].Threshold.Value, 2e-3);
            Assert.Equal(ours.Drift.PValue, theirs.Drift.PValue, 1e-3);
        });
    }

    [Fact]
    public void Every_solve_is_optimal_at_this_width()
    {
        Assert.All(Solves.Value, update => Assert.Equal(SolverStatus.Optimal, update.Solver.Status));
        if (Environment.GetEnvironmentVariable(OutputVariable) is { } path)
        {
            string width = $"{8 * Vector<byte>.Count} {Vector512.IsHardwareAccelerated} {Vector256.IsHardwareAccelerated}";
            File.WriteAllLines(path, [width, .. Solves.Value.Select(update => Convert.ToBase64String(update.ToJson()))]);
        }
    }
}
