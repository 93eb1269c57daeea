using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// Lists every validation rule in the order that they run. Version 1.0.0's rules are kept as a separate list, so that
/// its files can be validated again as they were then.
/// </summary>
internal static class RuleCatalog
{
    private static readonly ImmutableArray<Rule> Version1Rules =
    [
        new RequiredValuesMustBeGiven(),
        new NamesMustBePlainText(),
        new ManagerMustBeTheSender(),
        new CurrencyMustBeGbpUsdOrEur(),
        new DateMustBeAMonthEnd(),
        new DateMustNotBeInTheFuture(),
        new UnitMustBeCertain(),
        new ReturnMustExceedTotalLoss(),
        new NumbersMustBePossible(),
        new AllocationMustTotal100(),
        new RowsMustNotConflict(),
        new NewMandateMustHaveATrackRecord(),
        new RowShouldNotRepeat(),
        new ReturnsShouldShareOneUnit(),
        new MandatesShouldShareOneScale(),
        new ReturnShouldNotBeExtreme(),
        new ReturnShouldBeNearItsPeers(),
        new ReturnsShouldNotBeIdentical(),
        new QuarterShouldNotCopyTheLast(),
        new PortfolioShouldNotSkipAMonth(),
        new PortfolioShouldNotVanish(),
        new ClosedPortfolioShouldStop(),
        new QuarterShouldBeComplete(),
        new TextShouldEndWithALineBreak(),
        new KnownReturnShouldNotChange(),
        new KnownMonthStaysInItsMandate(),
        new SummaryShouldNotOverlapPortfolios(),
        new NewMandateShouldHaveFiveYears(),
        new ReferenceShouldKeepItsZeros(),
        new SampleShouldBeSignificant(),
        new SampleShouldNotChange(),
        new FileShouldBeOnTime(),
        new ColumnsShouldBeKnown(),
        new NewPortfolioCountsFromNextQuarter(),
        new ValuationsMustBeSound(),
        new DaysMustNotConflict(),
        new MonthMustHaveOneReturn("unvalued-flow"),
        new MonthMustHaveOneReturn("flow-missing"),
        new MonthMustHaveOneReturn("total-loss"),
        new MonthMustHaveOneReturn("no-single-return"),
        new MonthMustHaveOneReturn("currency-changed"),
        new ValuedMandateMustHaveATrackRecord(),
        new DayShouldNotRepeat(),
        new CalculatedReturnShouldNotBeExtreme(),
        new MonthEndShouldBeValued(),
        new ValuedPortfolioShouldNotVanish(),
        new ValuedQuarterShouldBeComplete(),
        new KnownValueShouldNotChange(),
        new ValueShouldBeFinal(),
        new FinalValueReplacesItsEstimate(),
        new PartMonthGivesNoMonthlyReturn(),
        new OneSourceFeedsAMandate(),
        new HoldingsMustBeSound(),
        new InstrumentsMustHavePrices(),
        new PositionShouldNotRepeat(),
        new WeightsShouldTotal100(),
        new InstrumentsShouldAllHavePrices(),
        new ModelFindingsAreReported(PriceWarning.InDoubtRule, Severity.Warning),
        new PortfolioShouldBeTradeReady(),
        new ShortsAreDropped(),
        new SchemeBenchmarksMustBeSound(),
    ];

    public static ImmutableArray<Rule> Rules { get; } =
    [
        .. Version1Rules,
        // Version 1.1.0 added these.
        new MandateMustHaveItsCurrentName(),
        new AmountsMustBeInTheRowsCurrency(),
        new ReturnsMustNotBePrices(),
        new ReturnsShouldNotLookLikePrices(),
        new ReturnsShouldNotBeRunningTotals(),
        new InferredUnitIsAnAssumption(),
        new EqualAmountsAreAdded(),
        new PenceAreConverted(),
        new FlowShouldFollowAValuation(),
        new NegativeFeesShouldBeClawbacks(),
        new AccruedFeesShouldContinue(),
        new FeeScheduleHasExemptions(),
        new MonthMayCloseEarly(),
        new FlowMayBeValuedEarly(),
        new FirstValueMayBeBlank(),
        new ListingsMustHaveAnExchangeRate(),
        new LotsAreAdded(),
        new WeightsAreRescaled(),
        new ModelFindingsAreReported(PriceWarning.JumpRule, Severity.Warning),
        new ModelFindingsAreReported(PriceWarning.WriteOffRule, Severity.Warning),
        new ModelFindingsAreReported(ModelFindings.NoReturn, Severity.Warning),
        new ModelFindingsAreReported(ModelFindings.EarlyClose, Severity.Note),
        new ModelFindingsAreReported(ModelFindings.Converted, Severity.Note),
    ];

    public static ImmutableArray<Rule> For(EngineRules engine) => engine.IsVersion1 ? Version1Rules : Rules;
}
