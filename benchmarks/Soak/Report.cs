namespace StreamCal.Soak;

/// <summary>The checks of one run, printed as they are made.</summary>
internal sealed class Report
{
    private readonly List<Check> checks = [];

    public void Add(params IEnumerable<Check> more)
    {
        foreach (Check check in more)
        {
            checks.Add(check);
            Console.WriteLine(check);
        }
    }

    /// <summary>Runs a scenario within a time limit, and gives the exit code. A failure keeps the workers' logs in a file.</summary>
    public async Task<int> RunAsync(TestCluster cluster, TimeSpan limit, Func<Task> scenario, CancellationToken interrupt)
    {
        try
        {
            await Task.Run(scenario, interrupt).WaitAsync(limit, interrupt);
        }
        catch (Exception error)
        {
            Add(new Check($"The run ends within {limit.TotalMinutes:F0} minutes", false, error.ToString()));
        }

        int failed = checks.Count(check => !check.Passed);
        if (failed > 0)
        {
            string path = Path.Combine(Directory.CreateTempSubdirectory("streamcal-logs-").FullName, "workers.log");
            await File.WriteAllTextAsync(path, cluster.Logs, CancellationToken.None);
            Console.WriteLine($"The workers' logs are in {path}.");
        }

        Console.WriteLine($"{checks.Count - failed} passed, {failed} failed");
        return failed == 0 ? 0 : 1;
    }
}
