using Prometheus;

namespace StreamCal.Worker.Monitoring;

/// <summary>Gauges that are all set afresh for each scrape. A series that is not set again goes, and leaves no alert behind.</summary>
internal sealed class GaugeSet(MetricFactory factory)
{
    private HashSet<Gauge.Child> before = [];
    private HashSet<Gauge.Child> now = [];

    public void Set(string name, string help, double value, params (string Name, string Value)[] labels)
    {
        Gauge gauge = factory.CreateGauge(name, help, Array.ConvertAll(labels, label => label.Name));
        Gauge.Child series = gauge.WithLabels(Array.ConvertAll(labels, label => label.Value));
        series.Set(value);
        now.Add(series);
    }

    public void RemoveThoseNotSet()
    {
        foreach (Gauge.Child gone in before.Except(now))
        {
            gone.Remove();
        }

        before = now;
        now = [];
    }
}
