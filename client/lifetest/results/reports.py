# Generated from lifetest/v1/reports.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.accelerated import ComputeAccelerationRequest
from lifetest.results.accelerated import FitAcceleratedRequest
from lifetest.results.accelerated_plan import PlanAcceleratedRequest
from lifetest.results.acceptance import EvaluatePlanRequest
from lifetest.results.acceptance import PlanAttributeRequest
from lifetest.results.acceptance import PlanFixedRequest
from lifetest.results.acceptance import PlanSequentialAttributeRequest
from lifetest.results.acceptance import PlanSequentialRequest
from lifetest.results.acceptance import PlanTwoStageRequest
from lifetest.results.acceptance import PlanUnknownShapeRequest
from lifetest.results.availability import AnalyzeQueueRequest
from lifetest.results.availability import ComputeIndicesRequest
from lifetest.results.availability import EvaluateMarkovRequest
from lifetest.results.costs import AnalyzeRenewalsRequest
from lifetest.results.costs import AnalyzeTimeReserveRequest
from lifetest.results.costs import AssessRedesignRequest
from lifetest.results.costs import PlanBurnInRequest
from lifetest.results.costs import PlanInspectionsRequest
from lifetest.results.diagram import EvaluateSystemRequest
from lifetest.results.distribution import EvaluateDistributionRequest
from lifetest.results.document import Document
from lifetest.results.empirical import BuildLifeTableRequest
from lifetest.results.empirical import CompareGroupsRequest
from lifetest.results.empirical import EstimateParametersRequest
from lifetest.results.empirical import EstimateSurvivalRequest
from lifetest.results.empirical import GetPlotPointsRequest
from lifetest.results.failure_modes import AnalyzeFailureModesRequest
from lifetest.results.fault_tree import EvaluateFaultTreeRequest
from lifetest.results.faults import AnalyzeCoverageRequest
from lifetest.results.faults import PlanFaultSearchRequest
from lifetest.results.field import FitDegradationRequest
from lifetest.results.field import FitFieldModelRequest
from lifetest.results.field import FitModesRequest
from lifetest.results.field import ForecastFailuresRequest
from lifetest.results.fitting import FitRequest
from lifetest.results.goodness import GoodnessOfFitRequest
from lifetest.results.goodness import RankDistributionsRequest
from lifetest.results.growth import PlanGrowthRequest
from lifetest.results.margins import AnalyzeStressStrengthRequest
from lifetest.results.margins import EstimateToleranceRequest
from lifetest.results.prediction import PlanMaintenanceRequest
from lifetest.results.prediction import PredictDriftRequest
from lifetest.results.prediction import PredictRateRequest
from lifetest.results.redundancy import AllocateRequirementRequest
from lifetest.results.redundancy import OptimizeRedundancyRequest
from lifetest.results.redundancy import OptimizeSectionsRequest
from lifetest.results.redundancy import SizeSparesRequest
from lifetest.results.redundancy import SizeStockRequest
from lifetest.results.repairable import AnalyzeRepairsRequest
from lifetest.results.repairable import CompareCountsRequest
from lifetest.results.runs import GetRunRequest
from lifetest.results.single_units import ForecastUnitRequest
from lifetest.results.single_units import PlanScreenRequest
from lifetest.results.single_units import ScreenUnitsRequest
from lifetest.results.sizing import PlanDemonstrationRequest
from lifetest.results.sizing import PlanEstimationRequest
from lifetest.results.sizing import PlanVariablesRequest
from lifetest.results.standards import FollowInspectionRequest
from lifetest.results.standards import PlanStandardRequest
from lifetest.results.suggestions import SuggestPlansRequest
from lifetest.results.summary import EstimateAvailabilityRequest
from lifetest.results.summary import EstimateMomentsRequest
from lifetest.results.summary import EstimateProportionRequest
from lifetest.results.summary import EstimateRateRequest
from lifetest.results.warranty import AnalyzeWarrantyRequest


class Subject(Result):
    "What a report, chart or table is about: the request of the method that has the field's name. Set one."

    plan_fixed: PlanFixedRequest | None
    plan_two_stage: PlanTwoStageRequest | None
    plan_sequential: PlanSequentialRequest | None
    plan_attribute: PlanAttributeRequest | None
    plan_sequential_attribute: PlanSequentialAttributeRequest | None
    plan_variables: PlanVariablesRequest | None
    plan_demonstration: PlanDemonstrationRequest | None
    plan_estimation: PlanEstimationRequest | None
    evaluate_plan: EvaluatePlanRequest | None
    fit: FitRequest | None
    get_run: GetRunRequest | None
    fit_accelerated: FitAcceleratedRequest | None
    analyze_repairs: AnalyzeRepairsRequest | None
    fit_field_model: FitFieldModelRequest | None
    fit_modes: FitModesRequest | None
    forecast_failures: ForecastFailuresRequest | None
    fit_degradation: FitDegradationRequest | None
    evaluate_system: EvaluateSystemRequest | None
    rank_distributions: RankDistributionsRequest | None
    goodness_of_fit: GoodnessOfFitRequest | None
    evaluate_distribution: EvaluateDistributionRequest | None
    estimate_rate: EstimateRateRequest | None
    estimate_proportion: EstimateProportionRequest | None
    estimate_availability: EstimateAvailabilityRequest | None
    estimate_moments: EstimateMomentsRequest | None
    estimate_survival: EstimateSurvivalRequest | None
    compare_groups: CompareGroupsRequest | None
    build_life_table: BuildLifeTableRequest | None
    get_plot_points: GetPlotPointsRequest | None
    estimate_parameters: EstimateParametersRequest | None
    compute_acceleration: ComputeAccelerationRequest | None
    evaluate_markov: EvaluateMarkovRequest | None
    compute_indices: ComputeIndicesRequest | None
    analyze_queue: AnalyzeQueueRequest | None
    size_spares: SizeSparesRequest | None
    size_stock: SizeStockRequest | None
    optimize_redundancy: OptimizeRedundancyRequest | None
    optimize_sections: OptimizeSectionsRequest | None
    allocate_requirement: AllocateRequirementRequest | None
    predict_rate: PredictRateRequest | None
    predict_drift: PredictDriftRequest | None
    plan_maintenance: PlanMaintenanceRequest | None
    comparison: Comparison | None
    plan_unknown_shape: PlanUnknownShapeRequest | None
    suggest_plans: SuggestPlansRequest | None
    plan_accelerated: PlanAcceleratedRequest | None
    plan_standard: PlanStandardRequest | None
    follow_inspection: FollowInspectionRequest | None
    analyze_warranty: AnalyzeWarrantyRequest | None
    plan_growth: PlanGrowthRequest | None
    estimate_tolerance: EstimateToleranceRequest | None
    analyze_stress_strength: AnalyzeStressStrengthRequest | None
    evaluate_fault_tree: EvaluateFaultTreeRequest | None
    analyze_renewals: AnalyzeRenewalsRequest | None
    plan_burn_in: PlanBurnInRequest | None
    plan_inspections: PlanInspectionsRequest | None
    assess_redesign: AssessRedesignRequest | None
    analyze_time_reserve: AnalyzeTimeReserveRequest | None
    compare_counts: CompareCountsRequest | None
    analyze_failure_modes: AnalyzeFailureModesRequest | None
    analyze_coverage: AnalyzeCoverageRequest | None
    plan_fault_search: PlanFaultSearchRequest | None
    forecast_unit: ForecastUnitRequest | None
    screen_units: ScreenUnitsRequest | None
    plan_screen: PlanScreenRequest | None

    _comments = {
        'plan_fixed': 'A fixed plan, designed afresh.',
        'plan_two_stage': 'A two-stage plan, designed afresh.',
        'plan_sequential': 'A sequential plan, designed afresh.',
        'plan_attribute': 'A plan by attributes, designed afresh.',
        'plan_sequential_attribute': 'A sequential plan of pass/fail trials, designed afresh.',
        'plan_variables': 'A plan by variables, designed afresh.',
        'plan_demonstration': 'A demonstration test, designed afresh.',
        'plan_estimation': 'A test for estimation, designed afresh. It has no chart.',
        'evaluate_plan': 'A given plan. Its results are ignored and computed afresh.',
        'fit': 'A fit, with its fit tests and the ranking of the families. Without quantiles, B1, B5, B10 and B50 are shown.',
        'get_run': 'A stored run as it now stands.',
        'fit_accelerated': 'An accelerated test. With a use condition and no quantiles, B1, B5, B10 and B50 are shown.',
        'analyze_repairs': 'The histories of repairable units.',
        'fit_field_model': 'A threshold, defective-subpopulation or mixture model.',
        'fit_modes': 'Competing failure modes.',
        'forecast_failures': 'A forecast of failures. It has no chart.',
        'fit_degradation': 'Measurements of wear or drift.',
        'evaluate_system': 'A block diagram.',
        'rank_distributions': 'A ranking of the families.',
        'goodness_of_fit': "Tests of one family's fit.",
        'evaluate_distribution': 'A distribution with given parameters.',
        'estimate_rate': 'A failure rate from the summary of a test.',
        'estimate_proportion': 'A proportion from pass/fail trials.',
        'estimate_availability': 'An observed availability.',
        'estimate_moments': 'A mean and a standard deviation.',
        'estimate_survival': 'Reliability without a model.',
        'compare_groups': 'Groups on one plot, with their B-lives and the ratios of those. Without quantiles, B10 and B50 are shown.',
        'build_life_table': 'A life table.',
        'get_plot_points': 'The points of a probability plot.',
        'estimate_parameters': 'Parameters by ranks or moments.',
        'compute_acceleration': 'An acceleration factor.',
        'evaluate_markov': 'A Markov model.',
        'compute_indices': 'Availability, utilisation and readiness.',
        'analyze_queue': 'A repair queue.',
        'size_spares': 'Spares for a mission.',
        'size_stock': 'A stock of spare parts.',
        'optimize_redundancy': 'The best redundancy.',
        'optimize_sections': 'The best number of redundant sections.',
        'allocate_requirement': 'A requirement shared among parts.',
        'predict_rate': 'A parts list.',
        'predict_drift': 'A drifting output.',
        'plan_maintenance': 'Replacement, maintenance and burn-in.',
        'comparison': 'Several plans, or several fits, side by side.',
        'plan_unknown_shape': 'A test whose risks hold whatever the Weibull or lognormal shape.',
        'suggest_plans': 'The plans that fit the units and the time at hand.',
        'plan_accelerated': 'The stress levels of an accelerated test, and the units at each.',
        'plan_standard': 'A plan of MIL-STD-105E or MIL-STD-690D.',
        'follow_inspection': 'The inspection that a history of lots calls for next.',
        'analyze_warranty': 'Warranty returns, fitted and forecast.',
        'plan_growth': 'The test time that grows an MTBF to a target.',
        'estimate_tolerance': 'Tolerance limits.',
        'analyze_stress_strength': 'Stress against strength.',
        'evaluate_fault_tree': 'A fault tree.',
        'analyze_renewals': 'The renewals of a unit, and the cost of its warranty.',
        'plan_burn_in': 'A burn-in of least cost.',
        'plan_inspections': 'Inspections for hidden failures.',
        'assess_redesign': 'The worth of a redesign.',
        'analyze_time_reserve': 'Time in hand for repairs.',
        'compare_counts': 'Counts of failures, compared.',
        'analyze_failure_modes': 'An FMEA worksheet.',
        'analyze_coverage': 'The coverage of a set of tests.',
        'plan_fault_search': 'A search for a fault.',
        'forecast_unit': "A forecast from one unit's readings.",
        'screen_units': 'A screen trained on measured units.',
        'plan_screen': 'Screening limits for known classes.',
    }


class Comparison(Result):
    'Plans that share their charts, or fits that share a probability plot.'

    subjects: list[Subject]
    names: list[str]

    _comments = {
        'subjects': 'Two or more acceptance or demonstration plans, or two or more fits.',
        'names': 'A name for each, in order. Default: its kind, or its family.',
    }


class GetDocumentRequest(Result):
    'Asks for a result in plain words.'

    subject: Subject | None
    depth: str | None
    title: str

    _comments = {
        'subject': 'What it is about. Required.',
        'depth': 'How much is wanted. Default: the summary.',
        'title': 'Its heading, also over a probability plot; at most 200 characters. Default: the kind of result.',
    }


class GetDocumentResponse(Result):
    'A result in plain words.'

    document: Document | None

    _comments = {
        'document': 'The document.',
    }


class CreateReportRequest(Result):
    'Asks for a report.'

    subject: Subject | None
    title: str
    source: str
    doubts: list[str]
    format: str | None

    _comments = {
        'subject': 'What it is about. Required.',
        'title': 'Its heading, such as the product or the contract; at most 200 characters. Default: the kind of report.',
        'source': "Where the data came from, such as a file's name. It is printed as the requester's own statement.",
        'doubts': "The reader's doubts about a file of histories or measurements, to be printed. Life data carry their own.",
        'format': 'The format. Default: HTML.',
    }


class CreateReportResponse(Result):
    'A report.'

    html: str
    content: bytes
    media_type: str

    _comments = {
        'html': 'For HTML: the whole document. It holds no script and refers to no other file.',
        'content': 'The bytes of the file, in any format.',
        'media_type': 'Its media type.',
    }


class DrawChartRequest(Result):
    'Asks for a chart.'

    subjects: list[Subject]
    chart: str | None
    format: str | None
    title: str

    _comments = {
        'subjects': 'What it is about: one subject, or several plans or fits to share the chart.',
        'chart': "Which chart. Default: the subject's main one; for several plans, the operating characteristic.",
        'format': 'The format. Default: SVG.',
        'title': "The chart's title; at most 200 characters. Default: the kind of chart.",
    }


class DrawChartResponse(Result):
    'A chart.'

    content: bytes
    media_type: str
    caption: str

    _comments = {
        'content': 'The bytes of the image file.',
        'media_type': 'Its media type, such as image/svg+xml.',
        'caption': "What it shows, in a sentence or two: a caption, or a text for those who can't see it.",
    }


class ExportTableRequest(Result):
    'Asks for a table.'

    subject: Subject | None
    table: str | None

    _comments = {
        'subject': 'What it is about. Required.',
        'table': "Which table. Default: the subject's main one.",
    }


class ExportTableResponse(Result):
    'A table.'

    csv: str

    _comments = {
        'csv': 'A header and the rows, with every digit of each number. Estimates end in columns for their confidence and family. Text that a spreadsheet would run as a formula has an apostrophe before it.',
    }
