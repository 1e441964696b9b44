using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>The solver gave up before it could prove its answer.</summary>
internal static class SolverUnfinished
{
    public static Finding? Find(Solution solution)
    {
        if (solution.Weights is not { Solver.Status: not SolverStatus.Infeasible, Failure: { } failure })
        {
            return null;
        }

        return new Finding
        {
            Code = "solver-unfinished",
            Status = UpdateStatus.Degraded,
            Message = failure,
        };
    }
}
