using StreamCal.Core.Numerics;

namespace StreamCal.Core.Tests.Numerics;

public sealed class NativeBufferTests
{
    [Fact]
    public void Disposing_twice_does_not_lend_the_same_memory_to_two_buffers()
    {
        const int Length = 777_777;
        var returned = new NativeBuffer<float>(Length);
        returned.Dispose();
        returned.Dispose();

        using NativeBuffer<float> first = new(Length), second = new(Length);

        Assert.True(returned.Span.IsEmpty);
        Assert.False(first.Span.Overlaps(second.Span));
    }
}
