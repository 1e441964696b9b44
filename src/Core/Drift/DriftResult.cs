using StreamCal.Contracts;

namespace StreamCal.Core.Drift;

internal sealed record DriftResult(DriftReport Report, bool FeaturesDiffer, bool ModelChanged);
