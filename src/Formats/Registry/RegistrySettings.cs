namespace StreamCal.Formats.Registry;

/// <summary>How to reach a schema registry. It is no record, so that printing it cannot show the password.</summary>
internal sealed class RegistrySettings(string url)
{
    /// <summary>One URL, or several with commas. It may hold "user:password@".</summary>
    public string Url { get; } = url;

    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>A PEM file of the authority that signed the registry's certificate, if the system does not trust it.</summary>
    public string? CaFile { get; init; }
}
