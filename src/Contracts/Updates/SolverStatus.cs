namespace StreamCal.Contracts;

/// <summary>How a solve can end.</summary>
public static class SolverStatus
{
    /// <summary>The weights are the method's answer, within tolerance.</summary>
    public const string Optimal = "optimal";

    /// <summary>No label weights meet the loss budget and the other constraints.</summary>
    public const string Infeasible = "infeasible";

    /// <summary>The solver stopped before it could certify its answer.</summary>
    public const string IterationLimit = "iteration-limit";
}
