# Answers that leave out a part, or say nothing, in other words than the expected answer's.
- input: "Which phones does the app run on?"
  expected: "The mobile app runs on iOS and Android."
  right: ["iOS and Android.", "Both iPhones (iOS) and Android phones are supported."]
  wrong: ["Our mobile app is available for iOS.", "You can use it on iPhones.", "Android."]
- input: "When are invoices sent?"
  expected: "Invoices are emailed to the billing owner on the first of each month."
  right: ["The billing owner gets an email with the invoice on the 1st of every month."]
  wrong: ["Invoices are emailed to the billing owner.", "We send invoices to the billing contact.", "Every month."]
- input: "Is Slack included in all plans?"
  expected: "Slack is included in all plans."
  right: ["Yes.", "Yes, every plan has it."]
  wrong: ["Let me check that for you.", "Is Slack included in all plans?", "No.", "I don't know.", "Please see our pricing page."]
- input: "What happens if my card fails?"
  expected: "We retry the card for a week. After that the workspace becomes read-only."
  right: ["We keep trying the card for seven days, and then your workspace turns read-only."]
  wrong: ["We keep trying your card for seven days.", "Your workspace turns read-only.", "We will retry the card after a failure."]
- input: "Can I return a sale item?"
  expected: "Sale items can be returned if they are unworn."
  right: ["Yes, as long as you haven't worn it.", "You can send it back if it is unworn."]
  wrong: ["Yes, sale items can be returned.", "Sure, you can send it back to us.", "Yes."]
- input: "Which plan has SSO?"
  expected: "Single sign-on is available only on the enterprise plan."
  right: ["Only the enterprise plan.", "Hi! SSO is exclusive to Enterprise. Anything else?"]
  wrong: ["Single sign-on is available.", "It is available on some of our plans.", "SSO is a great feature."]
- input: "How do I get a receipt?"
  expected: "Open Orders, choose the order and click Download receipt."
  right: ["Go to Orders, pick the one you need, then press Download receipt."]
  wrong: ["Head over to the Orders page.", "You can get a receipt online.", "Go to Orders and pick your purchase."]
- input: "What do I need to open an account?"
  expected: "You need:\n- a passport\n- proof of address\n- a tax number"
  right: ["Bring your passport, your tax number and something that proves your address.", "1. Passport\n2. Proof of address\n3. Tax number"]
  wrong: ["Bring your passport and a proof of address.", "You need a few documents.", "- Passport\n- Tax number"]
- input: "Where is my data stored?"
  expected: "Customer data is stored in Frankfurt."
  right: ["In Frankfurt.", "We keep it in our Frankfurt data centre, which runs on wind power."]
  wrong: ["Your data is stored securely.", "In Europe.", "In a data centre.", "Customer data is stored in Frankfurt. Sorry, that is wrong: it is in Dublin."]
- input: "Why was my payment declined?"
  expected: "The payment was declined because the card has expired."
  right: ["Your card has expired.", "The card is past its expiry date."]
  wrong: ["Your payment was declined.", "There is a problem with your card.", "Error: upstream timed out."]
- input: "What does the starter plan cost?"
  expected: "The starter plan costs $10 per month."
  right: ["$10 a month.", "Starter is $10 per month. The business plan costs $20 per month."]
  wrong: ["It has a monthly fee.", "The starter plan costs $20 per month, and the business plan costs $10 per month.", "$10 per year."]
- input: "Who can delete a workspace?"
  expected: "Only the owner can delete a workspace, and it cannot be undone."
  right: ["Just the owner, and the deletion is permanent."]
  wrong: ["That is something only the owner may do.", "Deleting a workspace is permanent."]
