using StreamCal.Contracts;

namespace StreamCal.Core.Findings;

/// <summary>The reservoir's probabilities say nothing about its labels, or point at wrong classes.</summary>
internal static class ReservoirNoSkill
{
    // About an AUC of 0.55. A reservoir that is too small to rule this much out is given the benefit of the doubt.
    private const double MinSeparation = 0.18;
    private const double StandardErrors = 2;

    public static Finding? Find(Setup setup)
    {
        Reservoir reservoir = setup.Reservoir;
        string? evidence = reservoir.HasProbabilities ? Evidence(reservoir.Derived(() => new ReservoirSkill(reservoir)), reservoir) : null;
        if (evidence is null)
        {
            return null;
        }

        return new Finding
        {
            Code = "reservoir-no-skill",
            Status = UpdateStatus.Degraded,
            Message = $"The reservoir's probabilities {evidence}, so the sets say little. Check that each column of probabilities is "
                + "under its own class's name and beside its own row's label, and is not the score of the predicted class.",
        };
    }

    private static string? Evidence(ReservoirSkill skill, Reservoir reservoir)
    {
        if (skill.Misplaced is var (column, label))
        {
            return $"point at wrong classes: that of {Wording.Quote(reservoir.Classes[column])} is high on the rows of "
                + $"{Wording.Quote(reservoir.Classes[label])} and low on its own";
        }

        double greatest = skill.Separation + (StandardErrors * skill.StandardError);
        return greatest switch
        {
            < 0 => "point at wrong classes: a class's probability is lower on its own rows than on the rest",
            < MinSeparation => "say no more about its labels than the class shares do",
            _ => null,
        };
    }
}
