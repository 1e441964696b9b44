namespace StreamCal.Benchmarks.Measuring;

/// <summary>Prints a Markdown table a row at a time, ready for docs/performance.md.</summary>
internal static class Table
{
    public static void Header(params string[] titles)
    {
        Row(titles);
        Console.WriteLine($"{string.Concat(titles.Select(_ => "|---"))}|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Time(double milliseconds) => milliseconds switch
    {
        < 100 => $"{milliseconds:F1} ms",
        < 1000 => $"{milliseconds:F0} ms",
        _ => $"{milliseconds / 1000:F2} s",
    };
}
