using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace StreamCal.Tests.Support;

/// <summary>Waits for a condition. The deadline is only there to end a test that has failed.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(120);

    public static Task True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        True(() => Task.FromResult(condition()), text);

    public static async Task True(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(40))
        {
            if (clock.Elapsed > Deadline)
            {
                throw new TimeoutException($"Never true: {text}");
            }
        }
    }
}
