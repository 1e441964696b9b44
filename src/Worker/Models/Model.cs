using System.IO.Hashing;
using System.Text;
using StreamCal.Core;
using StreamCal.Formats;
using StreamCal.Formats.Events;
using StreamCal.Formats.KServe;
using StreamCal.Formats.Reservoirs;
using StreamCal.Formats.Settings;
using StreamCal.Formats.Tables;
using StreamCal.Formats.Values;
using StreamCal.Worker.Ingest;

namespace StreamCal.Worker.Models;

/// <summary>A reservoir with settings that are known to suit it. A reload makes a new one.</summary>
internal sealed class Model
{
    private Model(string name, Reservoir reservoir, Schema schema, ModelSettings settings)
    {
        (Name, Reservoir, Schema, Settings) = (name, reservoir, schema, settings);
        Calibrator calibrator = NewCalibrator();
        calibrator.CheckWindowSize(settings.Window ?? 1);
        (Method, MaxWindow) = (calibrator.Method, calibrator.MaxWindow);
        Revision = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(reservoir.Hash + settings.Given)));
    }

    public string Name { get; }

    public Reservoir Reservoir { get; }

    public Schema Schema { get; }

    public ModelSettings Settings { get; }

    /// <summary>Differs between two loads of a model whose updates could differ.</summary>
    public string Revision { get; }

    public Method Method { get; }

    public string MethodName => Method.ToString().ToLowerInvariant();

    public int MaxWindow { get; }

    public int Window => Settings.Window ?? Math.Min(ModelSettings.ServiceWindow, MaxWindow);

    public int MinEvents => Math.Min(Settings.MinEvents, Window);

    public bool NeedsLabels => Method == Method.Supervised;

    public static Model Read(string name, InputFile file, ModelSettings settings)
    {
        (Reservoir reservoir, Schema schema) = ReservoirFile.Read(file, settings.Columns);
        try
        {
            return new Model(name, reservoir, schema, settings);
        }
        catch (CalibrationException error)
        {
            throw new InputException(error.Message).At($"Settings for {file.Name}");
        }
    }

    public DecodedEvent Decode(Arrival arrival) =>
        arrival.Header(Addressing.ModelHeader) is not null && EventJson.ModelOf(arrival.Value) is { } named && named != Name
            ? throw new InputException($"The event names the model {Quoting.Quote(named)} and was posted to '{Name}'. Correct one of them.")
            : EventJson.Decode(arrival.Value, Schema, new EventTags(arrival.Offset, Time: arrival.Time), NeedsLabels);

    public void Check(CloudEvent half)
    {
        if (NeedsLabels)
        {
            throw new InputException("KServe logs no labels, which the supervised method needs. Use another method.");
        }

        Inference.Check(half, Schema);
    }

    public Model With(ModelSettings settings) => new(Name, Reservoir, Schema, settings);

    public Calibrator NewCalibrator() => new(Reservoir, Settings.For(Reservoir));
}
