using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>No label weights meet the loss budget, or the bounds that the user gave.</summary>
internal static class SolverInfeasible
{
    public static Finding? Find(Solution solution)
    {
        if (solution.Weights is not { Solver.Status: SolverStatus.Infeasible, Failure: { } failure })
        {
            return null;
        }

        return new Finding
        {
            Code = "solver-infeasible",
            Status = UpdateStatus.Degraded,
            Message = failure,
        };
    }
}
