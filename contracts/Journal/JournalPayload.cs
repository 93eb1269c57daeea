namespace Mpi.Contracts;

/// <summary>
/// Base type for the content of a journal entry. The <c>kind</c> names are stored and must not change.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(FileSent), "file-sent")]
[JsonDerivedType(typeof(ManagerRegistered), "manager-registered")]
[JsonDerivedType(typeof(UnitRecorded), "unit-recorded")]
[JsonDerivedType(typeof(StrategyDeclared), "strategy-declared")]
[JsonDerivedType(typeof(FormDeclared), "form-declared")]
[JsonDerivedType(typeof(PortfoliosClosed), "portfolios-closed")]
[JsonDerivedType(typeof(PortfoliosDrawn), "portfolios-drawn")]
[JsonDerivedType(typeof(GradeAudited), "grade-audited")]
[JsonDerivedType(typeof(CategoryDeclared), "category-declared")]
[JsonDerivedType(typeof(MandateMoved), "mandate-moved")]
[JsonDerivedType(typeof(MandateExcluded), "mandate-excluded")]
[JsonDerivedType(typeof(MandateReinstated), "mandate-reinstated")]
[JsonDerivedType(typeof(RowsRetracted), "rows-retracted")]
[JsonDerivedType(typeof(SubmissionVoided), "submission-voided")]
[JsonDerivedType(typeof(UnitConfirmed), "unit-confirmed")]
[JsonDerivedType(typeof(WarningsAcknowledged), "warnings-acknowledged")]
[JsonDerivedType(typeof(RecalculationRequested), "recalculation-requested")]
[JsonDerivedType(typeof(MethodologyAdopted), "methodology-adopted")]
[JsonDerivedType(typeof(DraftRejected), "draft-rejected")]
[JsonDerivedType(typeof(FourEyesSet), "four-eyes-set")]
[JsonDerivedType(typeof(PolicyDeclared), "policy-declared")]
[JsonDerivedType(typeof(SourceDeclared), "source-declared")]
[JsonDerivedType(typeof(CompositesDefined), "composites-defined")]
[JsonDerivedType(typeof(PortfoliosProfiled), "portfolios-profiled")]
[JsonDerivedType(typeof(ObjectiveSet), "objective-set")]
[JsonDerivedType(typeof(ReferenceFiled), "reference-filed")]
[JsonDerivedType(typeof(IndicesFiled), "indices-filed")]
[JsonDerivedType(typeof(EntryAbandoned), "entry-abandoned")]
[JsonDerivedType(typeof(MessageDiscarded), "message-discarded")]
[JsonDerivedType(typeof(CheckAccepted), "check-accepted")]
[JsonDerivedType(typeof(FrozenMonthsReopened), "frozen-months-reopened")]
[JsonDerivedType(typeof(QueryRaised), "query-raised")]
[JsonDerivedType(typeof(QueryReplied), "query-replied")]
[JsonDerivedType(typeof(QueryClosed), "query-closed")]
[JsonDerivedType(typeof(ReminderIssued), "reminder-issued")]
[JsonDerivedType(typeof(MandateRenamed), "mandate-renamed")]
internal abstract record JournalPayload
{
    /// <summary>The hashes of the blobs that this payload refers to and that a replay cannot recalculate.</summary>
    public virtual IEnumerable<string> Attachments() => [];
}
