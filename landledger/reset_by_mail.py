from allauth.account.forms import ResetPasswordForm


class ConfirmedAddressForm(ResetPasswordForm):
    """Mails only an address that its owner confirmed: a mistyped one would hand the account to a stranger."""

    def clean_email(self) -> str:
        email: str = super().clean_email()
        confirmed = {"email": email.lower(), "verified": True}  # allauth stores addresses in lower case
        self.users: list = [user for user in self.users if user.emailaddress_set.filter(**confirmed).exists()]
        return email
