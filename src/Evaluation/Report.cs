using System.Net;
using System.Text.Json;

namespace StreamCal.Evaluation;

/// <summary>An evaluation as JSON, and as one page that needs no other file.</summary>
internal static class Report
{
    /// <summary>The default encoder escapes angle brackets, so a class name cannot end the page's script.</summary>
    public static string Json(EvaluationResult result) => JsonSerializer.Serialize(result, result.GetType(), JsonSerializerOptions.Web);

    public static string Html(EvaluationResult result) => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{WebUtility.HtmlEncode(result.Model)}: StreamCal evaluation</title>
        <link rel="icon" href="data:,">
        <style>{Page("page.css")}{Page("report.css")}</style>
        </head>
        <body>
        <h1>StreamCal on {WebUtility.HtmlEncode(result.Model)}</h1>
        <noscript><p>This page needs JavaScript. For the same figures as text, run evaluate without --report.</p></noscript>
        <main></main>
        <script id="result" type="application/json">{Json(result)}</script>
        <script>{Page("charts.js")}{Page("report.js")}</script>
        </body>
        </html>
        """;

    private static string Page(string name)
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
