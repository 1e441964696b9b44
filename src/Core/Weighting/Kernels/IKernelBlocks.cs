namespace StreamCal.Core.Weighting.Kernels;

/// <summary>The lower triangle of any kernel's matrix on a window's events, a square block at a time.</summary>
internal interface IKernelBlocks<T>
{
    /// <summary>The values between a block's rows and a panel's columns, for block ≤ panel. Returns whether any is above 0.</summary>
    bool Block(Kernel kernel, int panel, int block, Span<T> values);
}
