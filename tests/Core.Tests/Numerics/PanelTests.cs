using System.Numerics;
using System.Runtime.Intrinsics;
using StreamCal.Core.Numerics;

namespace StreamCal.Core.Tests.Numerics;

// A width that the processor lacks runs in software, so all three are tested on any machine.
public sealed class PanelTests
{
    [Fact]
    public void The_AVX512_product_is_exact()
    {
        Check<Lanes512<float>, Vector512<float>, float>();
        Check<Lanes512<double>, Vector512<double>, double>();
    }

    [Fact]
    public void The_AVX2_product_is_exact()
    {
        Check<Lanes256<float>, Vector256<float>, float>();
        Check<Lanes256<double>, Vector256<double>, double>();
    }

    [Fact]
    public void The_portable_product_is_exact()
    {
        Check<Lanes128<float>, Vector128<float>, float>();
        Check<Lanes128<double>, Vector128<double>, double>();
    }

    [Theory]
    [InlineData(11, 3 * Panel.Width)]
    [InlineData(12, (3 * Panel.Width) - 1)]
    public void A_product_never_reaches_past_its_spans(int left, int result) => Assert.Throws<IndexOutOfRangeException>(
        () => Panel.MultiplyAdd(new Strided<float>(new float[left], 3, 4), new float[4 * Panel.Width], new float[result]));

    private static void Check<TLanes, TVector, T>()
        where TLanes : ILanes<TVector, T>
        where TVector : struct
        where T : INumber<T>
    {
        const int Stride = Panel.Width + 5;
        var random = new Random(1);
        for (int rows = 1; rows <= 27; rows++)
        {
            int depth = random.Next(1, 40);
            (int rowStride, int depthStride) = rows % 2 == 0 ? (depth, 1) : (1, rows);
            T[] left = Whole(rows * depth), panel = Whole(depth * Panel.Width), result = Whole(rows * Stride), expected = [.. result];
            for (int at = 0; at < rows * Panel.Width; at++)
            {
                (int row, int lane) = Math.DivRem(at, Panel.Width);
                for (int k = 0; k < depth; k++)
                {
                    expected[(row * Stride) + lane] += left[(row * rowStride) + (k * depthStride)] * panel[(k * Panel.Width) + lane];
                }
            }

            Panel.MultiplyAdd<TLanes, TVector, T>(new Strided<T>(left, rows, rowStride, depthStride), panel, result, Stride);

            Assert.Equal(expected, result);
        }

        T[] Whole(int count) => [.. Enumerable.Range(0, count).Select(_ => T.CreateChecked(random.Next(-9, 10)))];
    }
}
