using StreamCal.Functional.Tests.Harness;

namespace StreamCal.Functional.Tests.Faults;

public sealed class RebalanceTests : FaultScenario
{
    [Fact]
    public async Task A_worker_joins_and_another_leaves_while_events_flow()
    {
        // With no periodic checkpoint, only the handover can carry a window across.
        WorkerProcess first = await StartAsync(checkpoints: "1h");
        using var stop = new CancellationTokenSource();
        Task flow = FlowAsync(stop.Token);
        await first.UpdateAsync("spread", update => update.Window.Size > 0);
        WorkerProcess second = await StartAsync();
        await Eventually.True(
            async () => (await first.OwnedAsync()).Concat(await second.OwnedAsync()).Order().SequenceEqual(Models));
        await second.UpdateAsync("spread", update => update.Window.Size > 0);
        await second.UpdateAsync("ordered", update => update.Window.Size > 0);

        Assert.Equal(0, await first.TerminateAsync());
        await Eventually.True(async () => (await second.OwnedAsync()).Length == Models.Length);
        await stop.CancelAsync();
        await flow;

        await second.Child.PrintsAsync("Restored spread");
        await second.Child.PrintsAsync("Restored ordered");
        await VerifyAsync(second);
    }

    [Fact]
    public async Task A_worker_that_freezes_and_wakes_as_a_zombie_does_no_harm()
    {
        WorkerProcess frozen = await StartAsync();
        await SendAsync(300);
        await CaughtUpAsync(frozen);
        await SendAsync(300);
        await frozen.Child.SignalAsync("STOP");

        WorkerProcess second = await StartAsync();
        await SendAsync(300);
        await CaughtUpAsync(second);
        await frozen.Child.SignalAsync("CONT");
        await SendAsync(300);
        await CaughtUpAsync(frozen);
        Assert.Equal(0, await frozen.TerminateAsync());
        await SendAsync(55);

        await VerifyAsync(second, zombieMayPublish: true);
    }

    private async Task FlowAsync(CancellationToken stop)
    {
        for (int round = 0; round < 450 && !stop.IsCancellationRequested; round++)
        {
            await SendAsync(10);
            await Task.Delay(100, CancellationToken.None);
        }
    }
}
