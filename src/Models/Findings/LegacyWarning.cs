using StreamCal.Contracts;

namespace StreamCal.Models.Findings;

/// <summary>Keeps the status and warnings of an update that was stored before findings had codes.</summary>
internal static class LegacyWarning
{
    public static Finding? Find(ThresholdUpdate update)
    {
        if (update.Findings.Count > 0 || update.Warnings.Count == 0)
        {
            return null;
        }

        return new Finding
        {
            Code = "legacy-warning",
            Status = update.Status == UpdateStatus.Ok ? null : update.Status,
            Message = string.Join(' ', update.Warnings),
        };
    }
}
