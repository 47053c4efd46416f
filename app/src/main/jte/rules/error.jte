@param String text
@if(!text.isEmpty())
  <p class="error" tabindex="-1">${text}</p>
@endif
