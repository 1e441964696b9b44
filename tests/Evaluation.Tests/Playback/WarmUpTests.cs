using StreamCal.Evaluation.Playback;

namespace StreamCal.Evaluation.Tests.Playback;

public class WarmUpTests
{
    // The program never waits for it, so only here would a refusal of the toy be seen.
    [Fact]
    public async Task The_toy_can_be_solved() => Assert.Null(await Record.ExceptionAsync(WarmUp.StartAsync));
}
