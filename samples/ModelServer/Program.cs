using StreamCal.Client;
using StreamCal.ModelServer;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
if (builder.Configuration["brokers"] is not { } brokers)
{
    Console.Error.WriteLine("Give --brokers, with the address that 'streamcal serve' logs. See docs/client.md.");
    return 2;
}

builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
builder.Services.AddStreamCal(new StreamCalOptions { Brokers = brokers, Model = "flowers", Classes = FlowerModel.Classes });
builder.Services.AddHealthChecks().AddStreamCal();

WebApplication app = builder.Build();
app.MapPost("/predict", (double[] features, StreamCalClient streamCal) =>
{
    if (features.Length != FlowerModel.FeatureCount)
    {
        return Results.BadRequest($"Post an array of {FlowerModel.FeatureCount} numbers.");
    }

    double[] probabilities = FlowerModel.Probabilities(features);
    streamCal.Log(features, probabilities);
    PredictionSet set = streamCal.Predict(probabilities);
    return Results.Ok(new { set.Labels, set.Update?.Status, set.Update?.Sequence, set.Age });
});
app.MapHealthChecks("/healthz");
app.Run();
return 0;
