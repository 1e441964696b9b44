using System.Numerics;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Tests.Numerics;

public sealed class VectorsTests
{
    [Fact]
    public void The_exponential_is_good_to_single_precision()
    {
        for (float x = 0; x < 40; x += 0.0137f)
        {
            Assert.Equal(Math.Exp(-x), Vectors.ExpOfMinus(new Vector<float>(x))[0], 3e-7 * Math.Exp(-x));
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(17, 0)]
    [InlineData(1e30f, 0)]
    [InlineData(float.PositiveInfinity, 0)]
    public void Kernel_values_end_in_exactly_one_and_zero(float x, float expected) =>
        Assert.Equal(expected, Vectors.Flush(Vectors.ExpOfMinus(new Vector<float>(x)))[0]);
}
