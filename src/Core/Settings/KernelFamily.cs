namespace StreamCal.Core;

/// <summary>The shape of a kernel on d standardised features, with bandwidth σ₀.</summary>
public enum KernelFamily
{
    /// <summary>exp(−‖z−z′‖² / (σ₀²·d)).</summary>
    Gaussian,

    /// <summary>exp(−‖z−z′‖ / (σ₀·√d)).</summary>
    Laplacian,

    /// <summary>(σ₀²·d + z·z′)⁴, normalised to 1 where z = z′.</summary>
    Polynomial,
}
