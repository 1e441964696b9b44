namespace StreamCal.Contracts;

/// <summary>The assumptions that a statement about coverage can rest on.</summary>
public static class CoverageBasis
{
    /// <summary>The paper's Theorem 2. A proof, if there is no drift; near or above 1 at usual sizes.</summary>
    public const string Theorem = "theorem";

    /// <summary>Every labelling within the loss budget. A proof, if the window's real loss is within it.</summary>
    public const string LossBudget = "loss-budget";

    /// <summary>Posteriors fitted on the reservoir. An estimate, if labels follow features as they did.</summary>
    public const string HeldOut = "held-out";

    /// <summary>The window's true labels. A proof, if later events are drawn like the window's.</summary>
    public const string Supervised = "supervised";
}
