namespace Mpi.Validation;

internal static class Rulebook
{
    public static readonly ImmutableArray<Rule> Rules =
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
        new ReturnsShouldNotStandStill(),
        new QuarterShouldNotCopyTheLast(),
        new PortfolioShouldNotSkipAMonth(),
        new PortfolioShouldNotVanish(),
        new ClosedPortfolioShouldStop(),
        new QuarterShouldBeComplete(),
        new TextShouldEndWithALineBreak(),
        new KnownReturnShouldNotChange(),
        new KnownMonthStaysInItsMandate(),
        new SummaryShouldNotStandBesidePortfolios(),
        new NewMandateShouldHaveFiveYears(),
        new ReferenceShouldKeepItsZeros(),
        new SampleShouldBeSignificant(),
        new SampleShouldNotChange(),
        new FileShouldBeOnTime(),
        new ColumnsShouldBeKnown(),

        new NewPortfolioCountsFromNextQuarter(),
    ];
}
