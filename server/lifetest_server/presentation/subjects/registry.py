"""The presenter of each kind of subject."""

from importlib import import_module

from lifetest_server.presentation.subjects.presenter import Ask, Presenter

# By the request's type. A module loads only when its subject is presented, which keeps a command quick.
PRESENTERS = {
    "PlanFixedRequest": "plan.AcceptancePlan",
    "PlanTwoStageRequest": "plan.AcceptancePlan",
    "PlanSequentialRequest": "plan.AcceptancePlan",
    "PlanAttributeRequest": "plan.AcceptancePlan",
    "PlanSequentialAttributeRequest": "plan.AcceptancePlan",
    "EvaluatePlanRequest": "plan.AcceptancePlan",
    "PlanUnknownShapeRequest": "plan.AcceptancePlan",
    "PlanStandardRequest": "plan.AcceptancePlan",
    "SuggestPlansRequest": "suggestions.Suggestions",
    "FollowInspectionRequest": "inspection.NextInspection",
    "PlanAcceleratedRequest": "accelerated_plan.AcceleratedPlan",
    "PlanVariablesRequest": "sizing.Variables",
    "PlanDemonstrationRequest": "sizing.Demonstration",
    "PlanEstimationRequest": "sizing.Estimation",
    "StoredRun": "run.StoredTestRun",
    "FitRequest": "analysis.Analysis",
    "RankDistributionsRequest": "families.Ranking",
    "GoodnessOfFitRequest": "families.Goodness",
    "EvaluateDistributionRequest": "distribution.GivenDistribution",
    "EstimateParametersRequest": "ranks.OtherEstimator",
    "GetPlotPointsRequest": "ranks.PlotPoints",
    "EstimateSurvivalRequest": "survival.Survival",
    "BuildLifeTableRequest": "survival.LifeTable",
    "CompareGroupsRequest": "groups.Groups",
    "EstimateRateRequest": "counts.Rate",
    "EstimateProportionRequest": "counts.Proportion",
    "EstimateAvailabilityRequest": "counts.Availability",
    "EstimateMomentsRequest": "counts.Moments",
    "FitAcceleratedRequest": "accelerated.Accelerated",
    "ComputeAccelerationRequest": "acceleration.Acceleration",
    "AnalyzeRepairsRequest": "repairs.Repairs",
    "PlanGrowthRequest": "growth.Growth",
    "FitFieldModelRequest": "field.FieldFit",
    "ForecastFailuresRequest": "field.Forecast",
    "AnalyzeWarrantyRequest": "warranty.Warranty",
    "FitModesRequest": "modes.Modes",
    "FitDegradationRequest": "degradation.Degradation",
    "EvaluateSystemRequest": "system.System",
    "EvaluateMarkovRequest": "upkeep.Markov",
    "ComputeIndicesRequest": "upkeep.Indices",
    "AnalyzeQueueRequest": "upkeep.Queue",
    "PlanMaintenanceRequest": "costs.Maintenance",
    "SizeSparesRequest": "redundancy.Spares",
    "SizeStockRequest": "redundancy.Stock",
    "OptimizeRedundancyRequest": "redundancy.Redundancy",
    "OptimizeSectionsRequest": "redundancy.Sections",
    "AllocateRequirementRequest": "prediction.Allocation",
    "PredictRateRequest": "prediction.PartsList",
    "PredictDriftRequest": "prediction.Drift",
    "EstimateToleranceRequest": "margins.Tolerance",
    "AnalyzeStressStrengthRequest": "margins.StressStrength",
    "EvaluateFaultTreeRequest": "fault_tree.FaultTree",
    "AnalyzeRenewalsRequest": "costs.Renewals",
    "PlanBurnInRequest": "costs.BurnIn",
    "PlanInspectionsRequest": "costs.Inspections",
    "AssessRedesignRequest": "costs.Redesign",
    "AnalyzeTimeReserveRequest": "upkeep.TimeReserve",
    "CompareCountsRequest": "counts.Dispersion",
    "Comparison": "comparison.compared",
}


def presenter_of(question: object, ask: Ask) -> Presenter:
    module, _, name = PRESENTERS[type(question).__name__].partition(".")
    presenter: Presenter = getattr(import_module(f"{__package__}.{module}"), name)(question, ask)
    return presenter
