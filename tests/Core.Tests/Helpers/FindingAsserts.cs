namespace StreamCal.Core.Tests.Helpers;

internal static class FindingAsserts
{
    public static string[] Codes(this Calibration calibration) => [.. calibration.Findings.Select(finding => finding.Code)];

    /// <summary>Asserts that there is one finding with this code and status, and returns its message.</summary>
    public static string Finds(this Calibration calibration, string code, UpdateStatus? status = null)
    {
        Finding finding = Assert.Single(calibration.Findings, each => each.Code == code);
        Assert.Equal(status, finding.Status);
        return finding.Message;
    }

    public static void Lacks(this Calibration calibration, string code) => Assert.DoesNotContain(code, calibration.Codes());
}
