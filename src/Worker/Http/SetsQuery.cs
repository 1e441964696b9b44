using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using StreamCal.Core;

namespace StreamCal.Worker.Http;

/// <summary>The query of the sets route. It is taken as text, since ASP.NET Core would refuse a bad value without saying why.</summary>
internal sealed record SetsQuery(
    [property: FromQuery(Name = "alpha"), Description("The level to use, such as 0.05. Default: the update's first.")] string? Alpha,
    [property: FromQuery(Name = "keep-top-label"), Description("true: an empty set gets the most likely label.")] string? KeepTopLabel,
    [property: FromQuery(Name = "log"), Description("true: also take the events in, under the rules for writing.")] string? Log)
{
    public double? ReadAlpha() => Alpha is null ? null
        : double.TryParse(Alpha, NumberStyles.Float, CultureInfo.InvariantCulture, out double alpha) && alpha is > 0 and < 1 ? alpha
        : throw new BadHttpRequestException($"alpha: {Wording.Quote(Alpha)} is no number between 0 and 1. For 90% coverage, use 0.1.");

    public bool ReadKeepTopLabel() => ReadTruth("keep-top-label", KeepTopLabel);

    public bool ReadLog() => ReadTruth("log", Log);

    private static bool ReadTruth(string name, string? text) => text?.ToLowerInvariant() switch
    {
        null or "false" or "0" => false,
        "" or "true" or "1" => true,
        _ => throw new BadHttpRequestException($"{name}: {Wording.Quote(text)} is neither true nor false."),
    };
}
