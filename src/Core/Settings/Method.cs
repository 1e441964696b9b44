namespace StreamCal.Core;

/// <summary>The source of the label weights.</summary>
public enum Method
{
    /// <summary><see cref="Adaptive"/> where the reservoir has probabilities, else <see cref="Kernel"/>.</summary>
    Auto,

    /// <summary>The paper's Algorithm 3: least maximum mean discrepancy to the reservoir. Assumes no drift.</summary>
    Kernel,

    /// <summary>The model's probabilities, corrected by the nearest reservoir rows. Follows drift.</summary>
    Adaptive,

    /// <summary>The paper's Lipschitz family: least transport cost to the reservoir. Assumes no drift.</summary>
    Wasserstein,

    /// <summary>All weight on the most likely label. A yardstick.</summary>
    Naive,

    /// <summary>All weight on the true label: ordinary split conformal prediction.</summary>
    Supervised,
}
