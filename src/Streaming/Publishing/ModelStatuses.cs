using StreamCal.Models.Loading;
using StreamCal.Streaming.Kafka;
using StreamCal.Streaming.Monitoring;

namespace StreamCal.Streaming.Publishing;

/// <summary>Gives the present status of any model, on any worker.</summary>
internal sealed class ModelStatuses(UpdateBoard board, OwnedModels ownedModels, InputTopics inputTopics, TimeProvider clock)
{
    public ModelStatus Of(Model model) => ModelStatus.Of(
        model, board.Find(model.Name), ownedModels.Find(model.Name), clock.GetUtcNow(), inputTopics.ProblemOf(model.Settings.Topic));
}
